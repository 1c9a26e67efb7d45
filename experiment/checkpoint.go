package experiment

import (
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/codec"
	"github.com/gossiplab/gossiplab/internal/store/journal"
)

const (
	defaultCheckpoint = 5 * time.Second
	checkpointShare   = 20 // by default, checkpoints take at most one part in this of the time
)

// unresumable says why a run with these settings cannot be resumed, if it cannot.
func unresumable(c *Config) string {
	if keys := piped(c); len(keys) > 0 {
		return "its --" + keys[0] + " came from standard input"
	} else if strings.HasPrefix(c.Timing, "realtime") {
		return "its timing was realtime, which no seed fixes"
	}
	return ""
}

func (s *setup) resumable() bool { return s.folder != nil && unresumable(&s.config) == "" }

// fingerprint holds all that a checkpoint of m depends on. Files count by content, so they
// may move, and the budget may grow.
func (s *setup) fingerprint(m *method) map[string]string {
	f := map[string]string{"data": s.digest, "network": s.network.Digest, "algo": m.options.String()}
	for _, setting := range settings.Of(&s.config) {
		if !setting.Local && !setting.Path && setting.Key != "iters" && setting.Key != "until" && setting.Key != "algo" {
			f[setting.Key] = strings.Join(setting.Values(), ",")
		}
	}
	return f
}

// matches refuses a checkpoint that was made under other settings. Settings that were added
// since it was written are not in it, and had their defaults.
func (s *setup) matches(m *method, saved *journal.Checkpoint) error {
	now, defaults := s.fingerprint(m), DefaultConfig()
	for _, key := range append([]string{"network"}, settings.Of(&s.config).Keys()...) {
		was, ok := saved.Settings[key]
		if setting, err := settings.Of(&defaults).Find(key); !ok && err == nil && now[key] != "" {
			was = strings.Join(setting.Values(), ",")
		}
		switch {
		case was == now[key], key == "data" && s.sameData(was):
		case key == "data":
			return s.otherData()
		case key == "network":
			return changed(key)
		default:
			return usage.Errorf("cannot resume: the run had %s %q, but its config.yaml now gives %q", key, was, now[key])
		}
	}
	return nil
}

func changed(what string) error {
	return usage.Errorf("cannot resume: the %s has changed since the run began; restore the file, or start a new run", what)
}

// restore opens the method's log, and takes up its newest sound checkpoint if it has one.
func (d *driver) restore() (err error) {
	s := d.setup
	if s.folder == nil {
		return nil
	}
	var from *journal.Checkpoint
	for saved, damage := range s.folder.Checkpoints(d.index) {
		if damage == nil {
			damage = d.load(saved)
		}
		if damage == nil {
			from = saved
			break
		}
		s.tell(fmt.Sprintf("%s: %v; going back to an earlier checkpoint, or to the start", d.method.label, damage))
	}
	d.log, err = s.folder.OpenLog(d.index, from, d.replay)
	if err != nil || from == nil {
		return err
	}
	d.outcome, d.tail = from.Run, from.Tail
	d.outcome.Method, d.method.tuned, d.method.notes = d.method.label, from.Run.Tuned, from.Run.Notes
	if d.tail != nil && d.spent(*d.tail) {
		if err := d.replay(*d.tail); err != nil {
			return err
		}
	}
	last := d.history.last
	if d.status() != "" {
		d.finish(&last)
	}
	d.observer.publish(d.outcome, d.history.scale)
	return d.emit(last)
}

// replay takes a row of an earlier attempt. It writes the one before, which is then known not
// to be the last.
func (d *driver) replay(row Row) (err error) {
	if d.history.rows > 0 {
		err = d.emit(d.history.last)
	}
	d.history.add(row)
	return err
}

func (d *driver) load(saved *journal.Checkpoint) (err error) {
	defer catch(&err, "restoring its state")
	watcher, err := d.setup.newObserver(d.method)
	if err != nil {
		return err
	}
	restorer := codec.Restorer(saved.State)
	watcher.state(restorer)
	if err := restorer.Finish(); err != nil {
		return err
	}
	d.observer = watcher
	return nil
}

// save writes a checkpoint of the network, which stands still.
func (d *driver) save() error {
	start := time.Now()
	defer func() { d.scheduleSave(time.Since(start)) }()
	if err := d.output.saveTracks(d.method.label, d.tracks); err != nil || !d.setup.resumable() {
		return err
	}
	d.outcome.Tuned, d.outcome.Notes = d.method.tuned, d.method.notes
	head := &journal.Checkpoint{Settings: d.setup.fingerprint(d.method), Run: d.outcome, Tail: d.tail}
	return d.log.Save(head, func(w io.Writer) (err error) {
		defer catch(&err, "saving its state")
		saver := codec.Saver(w)
		d.observer.state(saver)
		return saver.Finish()
	})
}

func (d *driver) scheduleSave(cost time.Duration) {
	wait := d.setup.config.Checkpoint
	if wait == 0 {
		wait = max(defaultCheckpoint, checkpointShare*cost)
	}
	d.saveAt = time.Now().Add(wait)
}
