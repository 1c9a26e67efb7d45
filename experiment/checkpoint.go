package experiment

import (
	"context"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/store/journal"
)

const (
	defaultCheckpoint = 5 * time.Second
	checkpointShare   = 20 // by default, checkpoints take at most one part in this of the time
)

// patience is how long a user who has stopped a run may wait for a checkpoint with no word.
var patience = time.Second

// restore opens the method's log, and goes on from its newest sound checkpoint if it has one.
func (d *driver) restore() (err error) {
	from := d.loadNewestCheckpoint()
	d.log, err = d.setup.folder.OpenLog(d.index, from, d.replay)
	if err != nil {
		return err
	}
	if from == nil {
		return nil
	}
	d.resumeTracks(from.Tracks)
	d.outcome = from.Run
	d.outcome.Method = d.method.Label
	d.outcome.Running = d.runningOrAll(d.outcome.Running)
	d.irregularRow = from.Tail
	if d.irregularRow != nil {
		d.irregularRow.Running = d.runningOrAll(d.irregularRow.Running)
	}
	if d.irregularRow != nil && d.isSpent(*d.irregularRow) {
		if err := d.replay(*d.irregularRow); err != nil {
			return err
		}
	}
	last := d.curve.Last()
	if d.stopReason() != "" {
		d.addNodeGap(&last)
	}
	d.observer.publish(d.outcome, d.curve.StartGap(), d.events)
	return d.emit(last)
}

// loadNewestCheckpoint makes the agents from the newest checkpoint that is sound. It returns that
// checkpoint, or nil if there is none.
func (d *driver) loadNewestCheckpoint() *journal.Checkpoint {
	for saved, err := range d.setup.folder.Checkpoints(d.index) {
		if err == nil {
			err = d.load(saved)
			if err == nil {
				return saved
			}
		}
		d.setup.tell(fmt.Sprintf("%s: %v; going back to an earlier checkpoint, or to the start", d.method.Label, err))
	}
	return nil
}

// replay takes a row that was logged before the resume. It writes each row one call late, because the
// last one may still need its node gap, and only the next call shows that a row was not the last.
func (d *driver) replay(row Row) (err error) {
	if d.curve.Rows() > 0 {
		err = d.emit(d.curve.Last())
	}
	row.Running = d.runningOrAll(row.Running)
	d.curve.Add(row)
	return err
}

// runningOrAll completes what earlier releases stored. They had no count of running nodes, and never stopped one.
func (d *driver) runningOrAll(stored int) int {
	if d.setup.network.model.Events.StopNodes() {
		return stored
	}
	return d.setup.facts.Nodes
}

// load makes the agents as a checkpoint has them.
func (d *driver) load(saved *journal.Checkpoint) (err error) {
	defer catch(&err, "restoring its state")
	observer, err := newObserver(d.setup, d.method, d.setup.network.model)
	if err != nil {
		return err
	}
	restorer := codec.Restorer(saved.State)
	observer.state(restorer)
	if err := restorer.Finish(); err != nil {
		return err
	}
	if _, err := observer.findMembers(); err != nil {
		return err
	}
	d.observer = observer
	d.eventsOver = observer.eventsOver()
	return nil
}

// save writes the timeline so far and a checkpoint, while the nodes stand still.
func (d *driver) save(ctx context.Context) error {
	defer d.explainWait(ctx)()
	start := time.Now()
	defer func() { d.scheduleSave(time.Since(start)) }()
	if err := d.output.saveTracks(d.method.Label, d.tracks); err != nil {
		return err
	}
	if !d.setup.resumable() {
		return nil
	}
	head := &journal.Checkpoint{Settings: d.setup.fingerprint(d.method), Run: d.outcome, Tail: d.irregularRow, Tracks: d.openTracks()}
	head.Progress, _ = d.observer.scheduler.Progress()
	return d.log.Save(head, func(w io.Writer) (err error) {
		defer catch(&err, "saving its state")
		saver := codec.Saver(w)
		d.observer.state(saver)
		return saver.Finish()
	})
}

// explainWait tells the user what is being saved, if that goes on for long after ctx has ended. Call
// the function that it returns when the saving is done.
func (d *driver) explainWait(ctx context.Context) (done func()) {
	saved := make(chan struct{})
	var telling sync.WaitGroup
	telling.Go(func() {
		select {
		case <-ctx.Done():
		case <-saved:
		}
		select {
		case <-time.After(patience):
			d.setup.tell(fmt.Sprintf("saving the checkpoint of %s, so that it can go on from here", d.method.Label))
		case <-saved:
		}
	})
	return func() {
		close(saved)
		telling.Wait()
	}
}

// scheduleSave sets the time of the next checkpoint, given how long one takes.
func (d *driver) scheduleSave(cost time.Duration) {
	wait := d.setup.config.Checkpoint
	if wait == 0 {
		wait = max(defaultCheckpoint, checkpointShare*cost)
	}
	d.saveAt = time.Now().Add(wait)
}
