// Package experiment runs simulations: a [Config] in, a [Result] out. It wires a problem, a
// network and the methods together, observes them from outside, and says when to stop.
package experiment

import (
	"time"

	"github.com/gossiplab/gossiplab/internal/store/record"
)

// A Config is one run's settings. Start from [DefaultConfig]. Each field is the flag and
// YAML key in its tag, and takes the same text. An empty or zero field is a flag not given, except that
// L2 and Seed are then really 0.
type Config struct {
	Data           string   `key:"data" group:"Data" rules:"problem,path" help:"a LIBSVM, CSV, TSV or NumPy file, a folder with one for each node, - for standard input, a9a, cadata, or a synthetic or quadratic SPEC"`
	Label          string   `key:"label" kind:"COLUMN" rules:"problem" help:"a table's label column, by name or number; by default the last"`
	Positive       string   `key:"positive" kind:"CLASS" rules:"problem" help:"the class that counts as +1, against all others"`
	IgnoreColumns  []string `key:"ignore-columns" kind:"COLUMN" rules:"problem" help:"a table's columns to leave out, by name or number, with commas between them"`
	SkipIncomplete bool     `key:"skip-incomplete" rules:"problem" help:"drop a table's rows that have an empty or NA cell"`
	Decimal        string   `key:"decimal" kind:"WORD" rules:"problem" help:"a table's decimal mark: auto, point or comma"`
	Objective      string   `key:"objective" kind:"WORD" rules:"problem" help:"auto, logistic, least-squares, softmax or auc"`
	Intercept      bool     `key:"intercept" rules:"problem" help:"append a feature that is 1, after scaling; it is penalized like the others"`
	Test           string   `key:"test" kind:"FILE|SHARE" rules:"problem,path" help:"rows that no node trains on: a file, or a seeded share such as 0.2"`
	L2             float64  `key:"l2" rules:"problem" help:"θ in the term (θ/2)‖x‖²"`
	L1             float64  `key:"l1" rules:"problem" help:"the weight of ‖x‖₁"`
	Scale          string   `key:"scale" kind:"WORD" rules:"problem" help:"none, standard or max-abs"`
	Partition      string   `key:"partition" help:"how rows are dealt to nodes: contiguous, shuffle, sorted, dirichlet:alpha= or column:name="`

	Nodes          int    `key:"nodes" group:"Network" rules:"graphs,positive,max=1e6" help:"the number of agents; by default 20, or those in the graph or contacts file, or the data's sites"`
	Graph          string `key:"graph" rules:"graphs" replaces:"graph-file,graph-columns,contacts,slot,contact-columns" help:"a graph SPEC; by default geometric"`
	Dynamics       string `key:"dynamics" rules:"graphs" help:"how the graph changes; by default resample, and static for a graph file"`
	GraphFile      string `key:"graph-file" rules:"graphs,path" replaces:"graph,contacts,slot,contact-columns,nodes" help:"an edge list, matrix, GraphML, GML or DOT file in place of --graph"`
	GraphColumns   string `key:"graph-columns" kind:"COLUMNS" rules:"graphs" help:"the graph file's columns, by number or heading, as i=2,j=3"`
	Contacts       string `key:"contacts" rules:"graphs,path" replaces:"graph,graph-file,graph-columns,dynamics,nodes" help:"a file of 't i j' contacts, replayed in a loop"`
	Slot           string `key:"slot" kind:"SPAN" rules:"graphs" help:"the width of one round in the contacts' time; by default each distinct t is a round"`
	ContactColumns string `key:"contact-columns" kind:"COLUMNS" rules:"graphs" help:"the contacts' columns: auto, tij, ijt, or by number or heading, as i=1,j=2,t=4,end=5"`
	Weights        string `key:"weights" kind:"WORD" rules:"graphs" help:"the mixing weights: metropolis (the default), lazy, max-degree, or file for those in --graph-file"`
	Directed       bool   `key:"directed" rules:"graphs" help:"links are one-way"`

	Algo []string `key:"algo" group:"Methods" help:"a method SPEC such as daccgd:rounds=5, or a script such as mine.star:beta=0.5; repeat it to compare several"`

	Timing      string   `key:"timing" group:"Timing and faults" help:"when a node goes on: sync, deadline:wait=, async:staleness=, free:tick= or realtime:tick="`
	Missing     string   `key:"missing" help:"what a lost or late message means: self, stale, symmetric or retry"`
	Latency     string   `key:"latency" kind:"DELAY" rules:"optional" help:"each message's delay: a duration or a distribution"`
	LatencyFile string   `key:"latency-file" rules:"graphs,path" help:"each link's own delay, as a matrix or as 'i j delay' lines, in ms unless a unit is given; --latency adds to it"`
	Compute     string   `key:"compute" kind:"DELAY" rules:"optional" help:"each gradient's time: a duration or a distribution"`
	Bandwidth   float64  `key:"bandwidth" rules:"optional,positive" help:"bytes a second on a link; by default unlimited"`
	Drop        string   `key:"drop" kind:"CHANCE" rules:"optional" help:"the chance that a message is lost, or bursty:p=,length="`
	Stragglers  string   `key:"stragglers" kind:"OPTIONS" rules:"nameless,optional" help:"slow nodes, as fraction=0.1,slowdown=10"`
	Churn       string   `key:"churn" kind:"OPTIONS" rules:"nameless,optional,graphs" help:"mean rounds that a node is online and offline, as up=200,down=20; add offline=pause or crash to stop it meanwhile"`
	Event       []string `key:"event" help:"what happens to some nodes, such as crash:nodes=3+7,at=1000,for=500: cut, pause, crash, leave, join or slow; repeat it for more"`

	Iters     int           `key:"iters" group:"Stopping" rules:"resume,positive,max=1e12" help:"the most iterations; by default 1000, or the theorem's N, or with --until no limit"`
	Until     time.Duration `key:"until" rules:"resume,positive,max=1e9" help:"a budget of virtual time: end with the first iteration that ends at or after it"`
	Eps       float64       `key:"eps" rules:"positive" help:"stop at the first recorded row whose --measure is this small"`
	Hold      bool          `key:"hold" help:"test whether --eps holds: run the whole budget, and count a blow-up on the way as divergence"`
	Measure   string        `key:"measure" kind:"WORD" help:"the error to stop at, rank and plot: average (the gap of the nodes' average; the default), nodes (their own gap) or distance"`
	Every     int           `key:"every" group:"Output" rules:"positive,max=1e12" help:"record every so many iterations; by default about 1000 rows a method"`
	EveryTime time.Duration `key:"every-time" rules:"positive,max=1e9" help:"also record the first iteration after each multiple of this virtual time; by default a thousandth of --until, unless --every is given"`
	Seed      uint64        `key:"seed" group:"General" rules:"max=1e15" help:"fixes every random choice"`

	// With no Out, a run writes no files.
	Out        string        `key:"out" group:"Output" kind:"DIR" rules:"local" help:"the output folder; by default a new one under results/"`
	Force      bool          `key:"force" rules:"local" help:"replace the files of an earlier run in --out"`
	Timeline   bool          `key:"timeline" rules:"resume,local" help:"also write timeline.json, the first rounds as Perfetto opens them"`
	Pace       time.Duration `key:"pace" rules:"resume,local" help:"the least wall time for an iteration, to make a run watchable"`
	Checkpoint time.Duration `key:"checkpoint" rules:"resume,local,positive" help:"wall time between checkpoints; by default 5s, or longer where they are costly"`
	MaxMemory  float64       `key:"max-memory" kind:"GiB" rules:"resume,local,positive" help:"GiB for the whole run; one that would need more is refused, and one that grows past it is stopped; by default 16"`
	Jobs       int           `key:"jobs" rules:"resume,local,positive,max=4096" help:"the most methods or trials at once; by default as cores and --max-memory allow"`
}

// DefaultConfig returns the settings of "sim run" with no flags, but for Out.
func DefaultConfig() Config {
	return Config{
		Data: "synthetic", Objective: "auto", L2: 1e-4, Scale: "none", Partition: "contiguous",
		Algo:   []string{"daccgd", "extra", "diging", "mudag", "apm-c"},
		Timing: "sync", Missing: "self", Seed: 1,
	}
}

// These are the contents of summary.json and trace.csv, field for key and for column.
// docs/running.md describes each.
type (
	// A Result describes the problem and the network, and in Runs how each method ended.
	Result = record.Summary
	// An Outcome is one of a Result's Runs.
	Outcome = record.Run
	// A Row is one method at one recorded iteration.
	Row = record.Row
)
