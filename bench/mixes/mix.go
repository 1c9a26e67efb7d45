//go:build unix

package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
)

// A mix is one random command, and the files that it reads. Most of its parts are drawn so as to go
// together, since a mix that sim refuses compares nothing.
type mix struct {
	*rand.Rand
	flags []string
	files map[string]string // by name

	sweep      bool
	iters      int  // 0 if only --until ends it
	extendable bool // its first iterations do not depend on its budget

	nodes                           int
	static, directed, lossy, timed  bool
	saddle, rowless, sparse, clocks bool
}

// many is the least number of nodes in the larger mixes.
const many = 24

func drawMix(random *rand.Rand) *mix {
	m := &mix{Rand: random, files: map[string]string{}}
	m.sweep = m.chance(0.1)
	m.clocks = m.chance(0.2)
	m.nodes = 4 + m.IntN(9)
	if m.chance(0.05) {
		m.nodes = many + m.IntN(16)
	}
	m.add("--seed %d", m.IntN(1000))
	m.drawProblem()
	m.drawNetwork()
	m.drawConditions()
	m.drawEvents()
	m.drawMethods()
	m.drawBudget()
	if m.sweep {
		m.drawSweep()
	}
	return m
}

func (m *mix) chance(p float64) bool { return m.Float64() < p }

func (m *mix) oneOf(choices ...string) string { return choices[m.IntN(len(choices))] }

// add appends words to the command.
func (m *mix) add(format string, args ...any) {
	m.flags = append(m.flags, strings.Fields(fmt.Sprintf(format, args...))...)
}

// maybe adds, with the chance p, a flag with one of the values. It returns that value, or nothing.
// A switch has the one value "".
func (m *mix) maybe(p float64, flag string, values ...string) string {
	if !m.chance(p) {
		return ""
	}
	value := m.oneOf(values...)
	m.add("%s %s", flag, value)
	return value
}

// file adds an input, and returns its path as the command gives it.
func (m *mix) file(name, content string) string {
	m.files[name] = content
	return "../" + name
}

var featureName = regexp.MustCompile(`(?:^|[:,+])(?:\.\./)?([a-z][a-z0-9.+-]*(?:=[a-z][a-z-]*)?)`)

// features lists each flag, and each name and option in its value.
func (m *mix) features() (found []string) {
	var flag string
	for _, word := range m.flags {
		if strings.HasPrefix(word, "--") {
			flag = word
			found = append(found, flag)
			continue
		}
		for _, name := range featureName.FindAllStringSubmatch(word, -1) {
			found = append(found, flag+" "+name[1])
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func (m *mix) drawProblem() {
	features, rows := 2+m.IntN(10), m.nodes*(4+m.IntN(8))
	m.add("--l2 %s", m.oneOf("0.01", "0.1"))
	twoClasses := true
	switch m.IntN(8) {
	case 0, 1:
		m.add("--data quadratic:features=%d,kappa=%s", features, m.oneOf("1", "10", "100"))
		m.rowless = true
		return
	case 2:
		m.add("--data %s", m.file("rows.txt", m.libsvm(rows, features)))
		if m.chance(0.3) {
			m.add("--test %s", m.file("test.txt", m.libsvm(10, features)))
		}
	case 3:
		twoClasses = m.chance(0.5)
		m.add("--data %s --label class", m.file("table.csv", m.table(rows, features, twoClasses)))
		m.add("%s", m.oneOf("--ignore-columns site", "--partition column:name=site"))
		if !twoClasses {
			m.add("%s", m.oneOf("--objective softmax", "--positive b"))
		}
	case 4:
		for i := range m.nodes {
			m.file(fmt.Sprintf("sites/%d.txt", i), m.libsvm(4+m.IntN(5), features))
		}
		m.add("--data ../sites")
	default:
		task := m.oneOf("logistic", "least-squares")
		twoClasses = task == "logistic"
		m.add("--data synthetic:rows=%d,features=%d,task=%s,density=%s", rows, features, task, m.oneOf("1", "1", "0.4"))
		m.maybe(0.5, "--partition", "shuffle", "sorted", "dirichlet:alpha=1")
		m.maybe(0.2, "--test", "0.2")
	}
	m.maybe(0.2, "--scale", "standard", "max-abs")
	m.maybe(0.15, "--intercept", "")
	if twoClasses && !m.clocks {
		m.saddle = m.maybe(0.08, "--objective", "auc") != ""
	}
	if !m.saddle && !m.clocks {
		m.sparse = m.maybe(0.05, "--l1", "0.01") != ""
	}
}

func (m *mix) drawNetwork() {
	m.directed = !m.clocks && m.chance(0.08)
	if m.directed {
		m.add("--directed")
	}
	switch m.IntN(8) {
	case 0:
		m.add("--contacts %s", m.file("contacts.txt", m.contacts()))
	case 1:
		m.add("--graph-file %s", m.file("edges.txt", m.edges("")))
		m.static = m.maybe(0.3, "--dynamics", "dropout", "matching") == ""
	default:
		graph := m.oneOf("geometric", "erdos-renyi", "ring", "path", "star", "grid", "torus", "complete", "regular", "small-world", "exponential", "barbell")
		dynamics := m.oneOf("static", "static", "static", "static", "resample", "resample:every=3", "dropout", "split", "matching")
		if m.chance(0.05) {
			graph, dynamics = "geometric", "mobility"
		}
		m.add("--nodes %d --graph %s --dynamics %s", m.nodes, graph, dynamics)
		m.static = dynamics == "static"
	}
	if !m.directed && !m.clocks {
		m.maybe(0.1, "--weights", "lazy", "max-degree")
	}
	if churn := m.maybe(0.15, "--churn", "up=20,down=4", "up=20,down=4,offline=pause", "up=20,down=4,offline=crash"); churn != "" {
		m.static = false
	}
}

func (m *mix) drawConditions() {
	delays := []string{"1ms", "300us", "uniform:min=0s,max=3ms", "exponential:mean=1ms", "lognormal:median=1ms,sigma=1", "pareto:min=500us"}
	timing := m.maybe(0.6, "--timing", "deadline:wait=2ms", "deadline:wait=500us", "async:staleness=2", "async:staleness=20,wait=200us", "free:tick=1ms", "free:tick=200us")
	given := []string{
		m.maybe(0.6, "--latency", delays...),
		m.maybe(0.2, "--stragglers", "slowdown=3", "fraction=0.3,slowdown=10"),
		m.maybe(0.1, "--bandwidth", "1e5", "1e6"),
	}
	if m.chance(0.1) {
		given = append(given, m.maybe(1, "--latency-file", m.file("delays.txt", m.delays())))
	}
	if m.clocks {
		given = append(given, m.maybe(1, "--compute", "exponential:mean=1ms", "exponential:mean=1ms", "1ms"))
	} else {
		given = append(given, m.maybe(0.5, "--compute", delays...))
	}
	m.timed = strings.Join(given, "") != "" || strings.HasPrefix(timing, "free")

	drop := m.maybe(0.35, "--drop", "0.05", "0.3", "bursty:p=0.2,length=4")
	policies := []string{"stale", "retry", "retry:timeout=2ms"}
	if !m.directed && (timing == "" || strings.HasPrefix(timing, "deadline")) {
		policies = append(policies, "symmetric")
	}
	missing := m.maybe(0.4, "--missing", policies...)
	m.lossy = timing != "" || drop != "" && !strings.HasPrefix(missing, "retry")
}

func (m *mix) drawEvents() {
	for m.chance(0.3) {
		kind, first := m.oneOf("cut", "pause", "crash", "leave", "join", "slow"), m.IntN(m.nodes-2)
		nodes := m.oneOf(fmt.Sprint(first), fmt.Sprintf("%d-%d", first, first+1), fmt.Sprintf("%d+%d", first, first+2), "25%")
		unit := ""
		if m.clocks || m.timed && m.chance(0.4) {
			unit = "ms"
		}
		event := fmt.Sprintf("%s:nodes=%s,at=%d%s", kind, nodes, 1+m.IntN(40), unit)
		if kind != "leave" && kind != "join" && m.chance(0.8) {
			event += fmt.Sprintf(",for=%d%s", 1+m.IntN(30), unit)
		}
		m.add("--event %s", event)
		m.lossy = true
	}
}

// A kind is a method, with the options that can be drawn for it.
type kind struct {
	name      string
	options   []string
	consensus string // the kinds that it takes, apart from its default
	static    bool   // it needs a static graph
}

const (
	oneRound   = "flow choco"
	manyRounds = "flow choco fastmix ratio"
)

var (
	steps      = []string{"step=0.1/L", "step=tuned"}
	minimizers = []kind{
		{name: "daccgd", options: []string{"rounds=3", "rounds=1", "rounds=tuned"}, consensus: manyRounds + " warm warm"},
		{name: "extra", options: steps, consensus: oneRound},
		{name: "diging", options: steps, consensus: oneRound},
		{name: "mudag", options: []string{"rounds=2"}, consensus: manyRounds},
		{name: "apm-c", options: []string{"pace=0.07"}, consensus: manyRounds},
		{name: "dgd", options: []string{"step=0.1/L", "decay=10", "step=tuned,decay=20"}, consensus: oneRound},
		{name: "nids", options: steps, consensus: oneRound},
		{name: "acc-gt", options: steps, consensus: oneRound},
		{name: "adom+", options: []string{"rounds=2"}, consensus: oneRound},
		{name: "opapc", static: true},
		{name: "push-diging", options: steps},
		{name: "asy-sonata", options: steps},
		{name: "admm", options: []string{"rho=0.5", "rho=0.5,forget=5", "rho=tuned,steps=2"}},
		{name: "led", options: []string{"steps=2,step=0.2/L", "step=tuned"}, consensus: oneRound},
		extragradient,
		{name: "accelerated.star", options: []string{"rounds=2"}, consensus: "flow choco warm"},
		{name: "momentum.star", options: []string{"beta=0.2,step=0.1/L", "beta=tuned"}, consensus: oneRound},
		{name: "near-dgd-plus.star", options: []string{"pace=0.1,step=0.3/L"}, consensus: oneRound},
	}
	extragradient = kind{name: "extragradient", options: []string{"rounds=2,step=0.2/L"}, consensus: manyRounds + " warm"}
	overOneWay    = []kind{{name: "push-diging", options: steps}, {name: "asy-sonata", options: steps}, {name: "daccgd:consensus=ratio"}}
	withNoRounds  = []kind{
		{name: "adpsgd", options: []string{"exchanges=2", "exchanges=2,decay=10", "exchanges=1,step=tuned"}},
		{name: "a2cid2", options: []string{"exchanges=2", "exchanges=2,decay=10", "exchanges=1,step=tuned"}},
		{name: "dadao", options: []string{"exchanges=3"}},
	}
)

func (m *mix) drawMethods() {
	most := 3
	if m.sweep {
		most = 2
	}
	for i := range 1 + m.IntN(most) {
		kinds := minimizers
		switch {
		case m.clocks && (i == 0 || m.chance(0.6)):
			kinds = withNoRounds
		case m.saddle:
			kinds = []kind{extragradient}
		case m.sparse:
			kinds = minimizers[:1]
		case m.directed:
			kinds = overOneWay
		}
		k := kinds[m.IntN(len(kinds))]
		for k.static && !m.static {
			k = kinds[m.IntN(len(kinds))]
		}
		m.add("--algo %s", m.drawMethod(k, i))
	}
}

func (m *mix) drawMethod(k kind, place int) string {
	name, fixed, _ := strings.Cut(k.name, ":")
	if strings.HasSuffix(name, ".star") {
		source, err := os.ReadFile("examples/scripts/" + name)
		if err != nil {
			panic(err)
		}
		name = m.file(name, string(source))
	}
	options := strings.Fields(fixed)
	// A search costs as much as many runs, so most methods do without: their first options need none.
	maySearch := !m.sweep && m.nodes < many || m.chance(0.02)
	switch {
	case k.options == nil:
	case !maySearch || m.chance(0.6):
		options = append(options, k.options[0])
	case m.chance(0.5):
		options = append(options, m.oneOf(k.options...))
	}
	if k.consensus != "" {
		options = append(options, m.drawConsensus(strings.Fields(k.consensus))...)
	}
	if !m.rowless && m.chance(0.25) {
		options = append(options, m.oneOf("batch=2", "batch=1,growth=1.05", "batch=2,estimator=saga"))
	}
	if place > 0 {
		options = append(options, fmt.Sprint("label=m", place))
	}
	return strings.TrimSuffix(name+":"+strings.Join(options, ","), ":")
}

func (m *mix) drawConsensus(kinds []string) []string {
	perfect := m.static && !m.lossy
	consensus := m.oneOf(kinds...)
	switch {
	case perfect && m.chance(0.5): // such networks are few, and only they can have it
		return []string{"consensus=choco", m.oneOf("keep=0.3", "compress=random-k,keep=0.5", "compress=quantize,bits=5")}
	case m.chance(0.4), consensus == "choco", consensus == "fastmix" && !m.static:
		return nil
	case (consensus == "flow" || consensus == "warm") && m.chance(0.4):
		return []string{"consensus=" + consensus, m.oneOf("forget=3", "forget=20")}
	}
	return []string{"consensus=" + consensus}
}

// byBudget finds the options that depend on the budget, or set it.
var byBudget = regexp.MustCompile("tuned|theory")

func (m *mix) drawBudget() {
	m.iters = 4 + m.IntN(60)
	until := m.timed && m.maybe(0.25, "--until", "10ms", "40ms") != ""
	if until && !m.sweep && m.chance(0.5) && slices.Contains(m.flags, "--compute") {
		m.iters = 0
	} else {
		m.add("--iters %d", m.iters)
	}
	every := m.maybe(0.6, "--every", "1", "3", "7", "50")
	if m.timed {
		m.maybe(0.15, "--every-time", "3ms")
	}
	if m.timed && !m.sweep && !m.clocks {
		m.maybe(0.2, "--timeline", "")
	}
	if m.maybe(0.3, "--eps", "1e-2", "1e-4") != "" {
		m.maybe(0.3, "--hold", "")
	}
	if m.rowless && m.static && m.nodes < many && !m.sweep && !m.clocks && m.chance(0.15) {
		m.add("--algo daccgd:rounds=theory,label=theory --eps 0.1")
	}
	m.maybe(0.3, "--measure", "nodes", "distance")
	m.extendable = !m.sweep && m.iters > 0 && every != "" && !byBudget.MatchString(strings.Join(m.flags, " "))
}

func (m *mix) drawSweep() {
	if m.chance(0.4) {
		m.add("--eps %s --breaking-point %s", m.oneOf("0.1", "0.01"), m.oneOf("drop=0:0.9", "latency=1ms:4ms", "l2=0.5:0.01"))
		return
	}
	m.add("--seeds %d", 1+m.IntN(2))
	m.add("--vary %s", m.oneOf("drop=0,0.2", "latency=1ms,2ms", "l2=0.01,0.1", "timing=sync,async,free"))
	m.maybe(0.3, "--vary", "compute=1ms,2ms", "missing=self,stale")
}
