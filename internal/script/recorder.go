package script

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/gossiplab/gossiplab/algo"
)

// A recorder runs a script on placeholders, and writes down what it does. It runs iterate once
// for each way through the conditions on k.
type recorder struct {
	script  *script
	setup   *algo.Setup
	thread  *starlark.Thread
	program *program
	failure error // from where the interpreter takes no error

	constants    map[float64]int   // their slots
	fields       map[string]*value // where a node keeps each field of s between iterations
	consensuses  map[mixPlace]int
	instructions int

	// These describe the call that is being recorded.
	state       *state
	branch      *branch
	answers     []bool // to its first conditions; any further one is taken to be false
	formulas    map[formula]*value
	mixes       map[string]int   // how often each place in the script has mixed
	overwritten map[*value]int32 // by which line, if += and the like worked in place
}

// A formula is one operation on two slots. One of k that is written twice gives one value, and so
// the same condition always has the same answer.
type formula struct {
	name string
	a, b int
}

// A mixPlace tells one mix of an iteration from another.
type mixPlace struct {
	stack       string
	turn, width int
}

func recordProgram(s *script, setup *algo.Setup) (*program, error) {
	r := &recorder{
		script: s, setup: setup, thread: &starlark.Thread{}, program: &program{numbers: []float64{slotOfK: 0}},
		constants: map[float64]int{}, fields: map[string]*value{}, consensuses: map[mixPlace]int{},
	}
	r.thread.SetMaxExecutionSteps(maxSteps)
	globals, err := s.code.Init(r.thread, predeclared(r))
	if err := r.explain(err); err != nil {
		return nil, err
	}
	start, isStart := globals["start"].(*starlark.Function)
	iterate, isIterate := globals["iterate"].(*starlark.Function)
	if !isStart || !isIterate {
		return nil, errors.New("start and iterate are the script's two functions: give no variable those names")
	}
	if err := r.recordStart(start); err != nil {
		return nil, err
	}
	return r.program, r.recordIterate(iterate)
}

func (r *recorder) recordStart(start *starlark.Function) error {
	if err := r.call(start, &state{values: map[string]*value{}}); err != nil {
		return err
	}
	if x := r.state.values["x"]; x == nil || x.kind != vector {
		return mistake(start.Position().Line, "start must set s.x, the node's estimate, to a vector: write s.x = zeros()")
	}
	for _, name := range r.state.AttrNames() {
		field := r.newValue(max(local, r.state.values[name].kind))
		field.isField = true
		if field.kind == vector {
			field.slot = r.program.fields
			r.program.fields++
		}
		r.fields[name] = field
	}
	r.program.x = r.fields["x"].slot
	err := r.finish(start)
	r.program.start = r.branch.code
	return err
}

func (r *recorder) recordIterate(iterate *starlark.Function) error {
	k := &value{recorder: r, kind: scheduled, slot: slotOfK}
	movesX := false
	for {
		if err := r.call(iterate, &state{values: maps.Clone(r.fields), sealed: true}, k); err != nil {
			return err
		}
		if err := r.finish(iterate); err != nil {
			return err
		}
		movesX = movesX || r.state.values["x"] != r.fields["x"]
		r.program.branches = append(r.program.branches, r.branch)
		if !r.nextAnswers() {
			break
		}
	}
	if !movesX {
		return mistake(iterate.Position().Line, "iterate never changes s.x, the node's estimate: end it with s.x = …")
	}
	return nil
}

// nextAnswers turns the last false answer to true, and reports whether there was one.
func (r *recorder) nextAnswers() bool {
	for i, answer := range slices.Backward(r.answers) {
		if !answer {
			r.answers = append(r.answers[:i], true)
			return true
		}
	}
	return false
}

// decide answers a condition, and makes that answer a condition of the branch.
func (r *recorder) decide(v *value) bool {
	conditions := r.branch.conditions
	for _, c := range conditions {
		if v.kind == scheduled && c.slot == v.slot {
			return c.holds
		}
	}
	switch {
	case v.kind != scheduled:
		r.fail("a condition can depend on k, options and constants, but not on s or on a gradient: use min and max, as in g / max(1, norm(g)), or multiply by the comparison, which is 0 or 1")
	case len(r.program.branches)+len(conditions) >= maxBranches:
		r.fail(fmt.Sprintf("the conditions on k give over %d ways through iterate: use fewer, and none in a loop", maxBranches))
	}
	if len(conditions) == len(r.answers) {
		r.answers = append(r.answers, false)
	}
	answer := r.answers[len(conditions)]
	r.branch.conditions = append(conditions, condition{v.slot, answer})
	return answer
}

// fail stops the interpreter at its next step.
func (r *recorder) fail(why string) {
	r.failure = mistake(lineOf(r.thread.CallStack()), "%s", why)
	r.thread.Cancel(why)
}

func (r *recorder) call(function *starlark.Function, s *state, more ...starlark.Value) error {
	r.state = s
	r.branch = &branch{}
	r.formulas = map[formula]*value{}
	r.mixes = map[string]int{}
	r.overwritten = map[*value]int32{}
	result, err := starlark.Call(r.thread, function, append(starlark.Tuple{s}, more...), nil)
	if err := r.explain(err); err != nil {
		return err
	}
	return r.checkResult(function, result)
}

// explain gives the interpreter's error its line, and a way out.
func (r *recorder) explain(err error) error {
	if r.failure != nil {
		return r.failure
	}
	failure, ok := errors.AsType[*starlark.EvalError](err)
	if !ok {
		return err
	}
	text := strings.TrimPrefix(failure.Msg, "Starlark computation cancelled: ")
	if advice := wayOut(runHints, text); advice != "" {
		text += ": " + advice
	}
	return mistake(lineOf(failure.CallStack), "%s", text)
}

// lineOf returns the innermost line of the script on a call stack. Built-in functions have none.
func lineOf(stack starlark.CallStack) int32 {
	for _, frame := range slices.Backward(stack) {
		if frame.Pos.Line > 0 {
			return frame.Pos.Line
		}
	}
	return 1
}

// newValue gives a number a slot of its own. Vectors get theirs from assignSlots.
func (r *recorder) newValue(kind kind) *value {
	v := &value{recorder: r, kind: kind}
	if kind != vector {
		v.slot = len(r.program.numbers)
		r.program.numbers = append(r.program.numbers, 0)
	}
	return v
}

// place gives a slot to each constant among the operands.
func (r *recorder) place(operands ...*value) {
	for _, v := range operands {
		if v.kind != constant {
			continue
		}
		if _, placed := r.constants[v.number]; !placed {
			r.constants[v.number] = len(r.program.numbers)
			r.program.numbers = append(r.program.numbers, v.number)
		}
		v.slot = r.constants[v.number]
	}
}

func (r *recorder) emit(in instruction) error {
	r.instructions++
	in.line = lineOf(r.thread.CallStack())
	if err := r.checkIntact(in.in...); err != nil {
		r.failure = err
		return err
	}
	switch {
	case r.branch == nil:
		return errors.New("vectors exist only inside start and iterate: move this there")
	case r.instructions > maxInstructions:
		return fmt.Errorf("the script does over %d operations: write one iteration, with no loop over the iterations", maxInstructions)
	case in.out[0].kind == scheduled:
		r.branch.schedule = append(r.branch.schedule, in)
	default:
		r.branch.code = append(r.branch.code, in)
	}
	if in.mix != nil {
		r.branch.mixes = append(r.branch.mixes, in)
	}
	return nil
}

// consensusFor returns the number of the consensus for the mix that is being called. Each mix has one of
// its own, since flows and compression remember the vectors that they have averaged.
func (r *recorder) consensusFor(width int) int {
	stack := r.thread.CallStack().String()
	place := mixPlace{stack, r.mixes[stack], width}
	r.mixes[stack]++
	if _, known := r.consensuses[place]; !known {
		r.consensuses[place] = len(r.program.widths)
		r.program.widths = append(r.program.widths, width)
	}
	return r.consensuses[place]
}

// finish ends a branch by storing the fields of s that it has changed.
func (r *recorder) finish(function *starlark.Function) error {
	var stores []instruction
	for _, name := range r.state.AttrNames() {
		field, v := r.fields[name], r.state.values[name]
		if err := r.checkIntact(v); err != nil {
			return err
		}
		if v == field {
			continue
		}
		if v.isField { // another store may overwrite it first
			spare := r.newValue(v.kind)
			r.branch.code = append(r.branch.code, copying(spare, v))
			v = spare
		}
		r.place(v)
		stores = append(stores, copying(field, v))
	}
	r.branch.code = append(r.branch.code, stores...)
	p := r.program
	p.vectors = max(p.vectors, assignSlots(r.branch.code, p.fields))
	held := p.vectors
	for _, width := range p.widths {
		held += width
	}
	if held > maxVectors {
		return mistake(function.Position().Line, "a node would hold over %d vectors: keep fewer, and in place of a loop around mix write mix(x, rounds=…)", maxVectors)
	}
	return nil
}
