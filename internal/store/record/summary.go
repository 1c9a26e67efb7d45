// Package record defines the files in a run's output folder, and reads and writes them.
// Users keep these files: every later release must still open every format from 1 on.
package record

import (
	"encoding/json"
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/note"
)

// Format is the version of the output folder that this release writes.
const Format = 3

// FormatOfInstants is the first format in which a row under deadline timing is one instant, and a
// lost message costs the deadline. Earlier deadline runs are done again when they are resumed.
const FormatOfInstants = 3

// FormatOfEvents is the first format that counts the running nodes. In earlier ones they all were.
const FormatOfEvents = 3

// The names in a run's folder.
const (
	ConfigFile    = "config.yaml"
	TraceFile     = "trace.csv"
	SummaryFile   = "summary.json"
	SolutionFile  = "solution.csv"
	NetworkFile   = "network.json"
	NodesFile     = "nodes.csv"
	SpansFile     = "spans.json"
	TimelineFile  = "timeline.json"
	ReportFile    = "report.html"
	FiguresDir    = "figures"
	CheckpointDir = "checkpoints"
	SweepFile     = "sweep.json" // marks the folder of a sweep
)

// ConfigComment heads a config.yaml that a run wrote. A sweep's has ConfigMark too.
const (
	ConfigComment = "Every setting of this run. " + ConfigMark + "run --config config.yaml"
	ConfigMark    = "To repeat it: sim "
)

// A Status says why a method's run ended.
type Status string

const (
	Converged   Status = "converged"   // the measure reached --eps
	Budget      Status = "budget"      // the iterations or the virtual time ran out
	Diverged    Status = "diverged"    // it overflowed, or its budget ran out with that verdict
	Interrupted Status = "interrupted" // stopped from outside
)

// A Verdict says how a method fared, by the run's measure. Package judge gives it.
type Verdict string

const (
	VerdictReached  Verdict = "reached" // --eps was met
	VerdictExact    Verdict = "exact"   // the error is at the precision floor
	VerdictFalling  Verdict = "falling"
	VerdictStalled  Verdict = "stalled"
	VerdictDiverged Verdict = "diverged"
)

// Summary is summary.json. It is written before the first method starts and again after
// each one ends, so Runs may be shorter than Methods.
type Summary struct {
	Format  int      `json:"format"`
	Version string   `json:"version"` // the build that wrote it
	Command string   `json:"command"` // a shell command that repeats the run
	Methods []string `json:"methods"` // every method's label, in --algo order
	Iters   int      `json:"iters"`   // the largest budget of iterations among them; 0 where only Until limits them
	Eps     float64  `json:"eps,omitempty"`
	Until   float64  `json:"until,omitempty"`   // the budget of virtual seconds
	Measure Measure  `json:"measure,omitempty"` // empty for Average
	// Scripts gives, by label, the path in the output folder of each script's copy.
	Scripts map[string]string `json:"scripts,omitempty"`
	// Resumable is false for a run that keeps no checkpoints.
	Resumable bool     `json:"resumable"`
	Problem   Problem  `json:"problem"`
	Network   Network  `json:"network"`
	Events    []Event  `json:"events,omitempty"`
	Runs      []Run    `json:"runs"`
	Notes     []string `json:"notes,omitempty"`
	// NoteFacts are the Notes as values, one for each.
	NoteFacts []note.Note `json:"note_facts,omitempty"`
}

// Run is how one method ended. Its counts are those of its last trace row.
type Run struct {
	Method       string   `json:"method"`
	Spec         string   `json:"spec"` // with every option resolved
	Status       Status   `json:"status"`
	Verdict      Verdict  `json:"verdict,omitempty"` // empty if the rows cannot tell
	Iterations   int      `json:"iterations"`
	Objective    float64  `json:"objective"`
	Gap          float64  `json:"gap"`
	Consensus    float64  `json:"consensus"`
	Distance     Optional `json:"distance"`
	NodeGap      Optional `json:"node_gap"`
	TestLoss     Optional `json:"test_loss"`
	TestAccuracy Optional `json:"test_accuracy"`
	Running      int      `json:"running"` // nodes
	Seconds      float64  `json:"seconds"` // wall time
	Time         float64  `json:"time"`    // virtual seconds
	Gradients    int64    `json:"gradients"`
	Rounds       int64    `json:"rounds"`
	Messages     int64    `json:"messages"`
	Bytes        int64    `json:"bytes"`
	RowsUsed     int64    `json:"rows_used"`        // by all nodes' gradients and values
	Epochs       Optional `json:"epochs"`           // RowsUsed over the rows of the data
	Values       int64    `json:"values,omitempty"` // evaluations of f_i, by all nodes

	Delivered int64     `json:"messages_delivered"`
	Dropped   int64     `json:"messages_dropped"`
	Late      int64     `json:"messages_late"`
	InFlight  int64     `json:"messages_in_flight"`
	Staleness Staleness `json:"staleness"`
	Waiting   float64   `json:"waiting_share"`
	// Drift is how far mixing has moved the network's average, NaN where not measured.
	Drift float64 `json:"average_drift"`

	// Events has one Impact for each of the summary's Events. Members is set if some nodes were absent at the end.
	Events  []Impact `json:"events,omitempty"`
	Members *Members `json:"members,omitempty"`

	Step        float64      `json:"step,omitempty"`
	Tuned       bool         `json:"tuned,omitempty"`
	Certificate *Certificate `json:"certificate,omitempty"`
	Notes       []string     `json:"notes,omitempty"`
	NoteFacts   []note.Note  `json:"note_facts,omitempty"`
}

// AllNotes returns the notes on the run as a whole, and then the methods', each once.
func AllNotes(s *Summary) (all []note.Shared) {
	for _, n := range note.Stored(s.Notes, s.NoteFacts) {
		all = append(all, note.Shared{Note: n})
	}
	for _, r := range s.Runs {
		all = note.Gather(all, r.Method, note.Stored(r.Notes, r.NoteFacts))
	}
	return all
}

// Staleness is the distribution of the age, in rounds, of the messages that nodes used.
type Staleness struct {
	Mean   float64 `json:"mean"`
	Max    int64   `json:"max"`
	Bounds []int64 `json:"bounds"` // each bucket's inclusive upper bound
	Counts []int64 `json:"counts"` // one longer than Bounds: the last holds the rest
}

// Certificate sets the theorem's two bounds beside the values reached.
type Certificate struct {
	Iterations     int     `json:"iterations"` // N
	Rounds         int     `json:"rounds"`     // T
	GapBound       float64 `json:"gap_bound"`  // ε
	Gap            float64 `json:"gap"`
	GapHeld        bool    `json:"gap_held"`
	ConsensusBound float64 `json:"consensus_bound"` // δ′
	Consensus      float64 `json:"consensus"`
	ConsensusHeld  bool    `json:"consensus_held"`
	Held           bool    `json:"held"`
}

// figure is a float64 that JSON holds as null when it is not finite.
type figure struct{ v *float64 }

func (f figure) MarshalJSON() ([]byte, error) {
	if math.IsNaN(*f.v) || math.IsInf(*f.v, 0) {
		return []byte("null"), nil
	}
	return json.Marshal(*f.v)
}

func (f figure) UnmarshalJSON(data []byte) error {
	*f.v = math.NaN() // null leaves it so
	return json.Unmarshal(data, f.v)
}

func (r *Run) shadow() any {
	type plain Run
	return &struct {
		*plain
		Objective figure `json:"objective"`
		Gap       figure `json:"gap"`
		Consensus figure `json:"consensus"`
		Drift     figure `json:"average_drift"`
	}{(*plain)(r), figure{&r.Objective}, figure{&r.Gap}, figure{&r.Consensus}, figure{&r.Drift}}
}

// MarshalJSON writes the figures that are not finite as null.
func (r Run) MarshalJSON() ([]byte, error) { return json.Marshal(r.shadow()) }

// UnmarshalJSON reads null as NaN.
func (r *Run) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, r.shadow()) }

// ReadSummary reads the summary.json in dir.
func ReadSummary(dir string) (*Summary, error) {
	var s Summary
	if err := ReadJSON(filepath.Join(dir, SummaryFile), &s); err != nil {
		return nil, err
	}
	return &s, nil
}

// ReadJSON reads one of our JSON files, each of which has a "format" key. The error for a
// missing file wraps fs.ErrNotExist.
func ReadJSON(path string, into any) error {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return usage.Errorf("%s: %w", path, fs.ErrNotExist)
	} else if err != nil {
		return usage.Errorf("%w", err)
	}
	var head struct{ Format int }
	if err := json.Unmarshal(data, &head); err != nil {
		return usage.Errorf("%s is damaged: %w", path, err)
	}
	if err := CheckFormat(path, head.Format); err != nil {
		return err
	}
	if err := json.Unmarshal(data, into); err != nil {
		return usage.Errorf("%s is damaged: %w", path, err)
	}
	return nil
}

var errLater = errors.New("open it with a later release")

// CheckFormat refuses a file whose format number this build does not read.
func CheckFormat(path string, format int) error {
	if format < 1 {
		return usage.Errorf("%s is damaged, or not ours: it has no format number", path)
	} else if format > Format {
		return usage.Errorf("%s is in format %d, and this build reads formats up to %d: %w", path, format, Format, errLater)
	}
	return nil
}

// IsLaterFormat reports whether err is about a file that a later release wrote.
func IsLaterFormat(err error) bool { return errors.Is(err, errLater) }
