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
	switch {
	case c.Data == "-":
		return "its data came from standard input"
	case c.GraphFile == "-" || c.Contacts == "-":
		return "its network came from standard input"
	case strings.HasPrefix(c.Timing, "realtime"):
		return "its timing was realtime, which no seed fixes"
	}
	return ""
}

func (s *study) resumable() bool { return s.folder != nil && unresumable(&s.config) == "" }

// fingerprint holds all that a checkpoint of m depends on. Files count by content, so they
// may move, and --iters may grow.
func (s *study) fingerprint(m *method) map[string]string {
	f := map[string]string{"data": s.digest, "network": s.network.Digest, "algo": m.options.String()}
	for _, setting := range settings.Of(&s.config) {
		if !setting.Local && !setting.Path && setting.Key != "iters" && setting.Key != "algo" {
			f[setting.Key] = strings.Join(setting.Values(), ",")
		}
	}
	return f
}

// matches refuses a checkpoint that was made under other settings. Settings that were added
// since it was written are not in it, and do not count.
func (s *study) matches(m *method, saved *journal.Checkpoint) error {
	now := s.fingerprint(m)
	for _, key := range append([]string{"network"}, settings.Of(&s.config).Keys()...) {
		was, ok := saved.Settings[key]
		switch {
		case !ok || was == now[key]:
		case key == "data" || key == "network":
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
func (c *course) restore() (err error) {
	s := c.study
	if !s.resumable() {
		return nil
	}
	var from *journal.Checkpoint
	for saved, damage := range s.folder.Checkpoints(c.index) {
		if damage == nil {
			damage = c.load(saved)
		}
		if damage == nil {
			from = saved
			break
		}
		s.tell(fmt.Sprintf("%s: %v; going back to an earlier checkpoint, or to the start", c.method.label, damage))
	}
	c.log, err = s.folder.OpenLog(c.index, from, func(row Row) error {
		c.history.add(row)
		return c.emit(row)
	})
	if err != nil || from == nil {
		return err
	}
	c.outcome, c.tail = from.Run, from.Tail
	c.method.tuned, c.method.notes = from.Run.Tuned, from.Run.Notes
	if c.tail != nil && c.tail.Iteration == c.method.iters {
		c.history.add(*c.tail)
		return c.emit(*c.tail)
	}
	return nil
}

func (c *course) load(saved *journal.Checkpoint) (err error) {
	defer catch(&err, "restoring its state")
	e, err := c.study.newEngine(c.method)
	if err != nil {
		return err
	}
	restorer := codec.Restorer(saved.State)
	e.state(restorer)
	if err := restorer.Finish(); err != nil {
		return err
	}
	e.publish(saved.Run)
	c.engine = e
	return nil
}

// save writes a checkpoint of the network, which stands still.
func (c *course) save() error {
	if c.log == nil {
		return nil
	}
	start := time.Now()
	c.outcome.Tuned, c.outcome.Notes = c.method.tuned, c.method.notes
	head := &journal.Checkpoint{Settings: c.study.fingerprint(c.method), Run: c.outcome, Tail: c.tail}
	err := c.log.Save(head, func(w io.Writer) (err error) {
		defer catch(&err, "saving its state")
		saver := codec.Saver(w)
		c.engine.state(saver)
		return saver.Finish()
	})
	c.scheduleSave(time.Since(start))
	return err
}

func (c *course) scheduleSave(cost time.Duration) {
	wait := c.study.config.Checkpoint
	if wait == 0 {
		wait = max(defaultCheckpoint, checkpointShare*cost)
	}
	c.saveAt = time.Now().Add(wait)
}
