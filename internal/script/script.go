// Package script makes a method of a Starlark file, which is one node's part of that method.
//
// The interpreter is in no inner loop. Before the run it calls the script's functions on placeholders,
// and what they do is recorded as a program. Each node is an [algo.Machine] that follows the program.
package script

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"

	"go.starlark.net/starlark"

	"github.com/gossiplab/gossiplab/algo"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// These limits stop a script that loops or grows without end. They are counts, so a script
// that passes them on one computer passes them on any.
const (
	maxBytes        = 64 << 10 // of the file
	maxSteps        = 1e6      // of the interpreter
	maxInstructions = 20000    // of the program, all branches together
	maxBranches     = 256
	maxVectors      = 200 // that a node holds at once
)

// A script is a file that has been read and checked, as far as that needs no problem.
type script struct {
	code *starlark.Program
	outline
}

// Parse is [algo.Parse] for a SPEC that may name a script. The result holds the script as it is
// now, so a later change to the file does not reach a run that has begun.
func Parse(text string) (*spec.Spec, error) {
	if !spec.IsScript(text) {
		return algo.Parse(text)
	}
	path, options := spec.Cut(text)
	source, err := read(path)
	if err != nil {
		return nil, usage.Errorf("%s: %w", path, err)
	}
	s, err := compile(source)
	if err != nil {
		return nil, usage.Errorf("%s: %w", path, err)
	}
	parsed, err := algo.ParseScript(s.method(path), source, options)
	if err != nil && s.mixWithoutH != 0 && asksForWarm(options) {
		return nil, usage.Errorf("%s: %w", path, mistake(s.mixWithoutH, needsH))
	}
	return parsed, err
}

var asksForWarm = regexp.MustCompile(`(?i)consensus\s*=\s*warm`).MatchString

const needsH = "consensus=warm needs the gradient's factor in what is mixed: for v = x - step * grad(x), write mix(v, h=step)"

func read(path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, errors.New("there is no such script: give its path from the working folder, or restore it from the copy under scripts/ in a run's folder")
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("a script must be a plain file")
	case info.Size() > maxBytes:
		return nil, fmt.Errorf("a script may have at most %d KiB", maxBytes>>10)
	}
	return os.ReadFile(path)
}

func compile(source []byte) (*script, error) {
	if bytes.IndexByte(source, 0) >= 0 {
		return nil, errors.New("it is not UTF-8 text: save it as that")
	}
	file, err := parse(bytes.TrimPrefix(source, []byte("\ufeff")))
	if err != nil {
		return nil, err
	}
	code, err := restrict(file)
	if err != nil {
		return nil, err
	}
	outline, err := outlineOf(file)
	return &script{code, outline}, err
}

func (s *script) method(path string) *algo.Method {
	m := &algo.Method{Name: path, Options: s.options, Warm: s.mixes && s.mixWithoutH == 0, Prepare: s.prepare}
	if s.hasStep {
		m.Step = "the script's"
	}
	switch {
	case !s.mixes:
		m.Consensus = "none"
	case s.givesRounds:
		m.Consensus = "gossip"
	}
	return m
}

const unrepaid = "the mix in line %d is not used after k = %d, so its flows never repay what was lost in it, which can leave a floor: let one mix serve every iteration, as in mix(a if k == 1 else b)"

func (s *script) prepare(setup *algo.Setup) (func(algo.Node) algo.Machine, error) {
	p, err := recordProgram(s, setup)
	if err != nil {
		return nil, err
	}
	lastUses, err := p.checkSchedule()
	if err != nil {
		return nil, err
	}
	hasDebts := setup.Lossy && (setup.Mixer == "flow" || setup.Mixer == "warm")
	for _, last := range lastUses {
		if hasDebts && last.k > 0 && last.k < roundsChecked/2 {
			setup.Warn(fmt.Sprintf(unrepaid, last.line, last.k))
		}
	}
	if p.roundsVary() {
		setup.UnevenRounds()
	}
	return func(n algo.Node) algo.Machine { return newMachine(p, setup, n) }, nil
}

// mistake is an error in a line of the script. The caller adds the file's name.
func mistake(line int32, format string, args ...any) error {
	return fmt.Errorf("line %d: %s", line, fmt.Sprintf(format, args...))
}
