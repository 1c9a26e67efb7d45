package script

import (
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.starlark.net/syntax"

	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

var dialect = syntax.FileOptions{While: true, TopLevelControl: true, GlobalReassign: true}

const noModules = "a script cannot load modules, and needs none: write zeros(), dot(x, y), norm(x), sqrt(x) and so on, with nothing before them"

// A hint gives the way out of an error whose text matches.
type hint struct {
	pattern *regexp.Regexp
	wayOut  string
}

// syntaxHints are matched against a line that does not parse, without its comment.
var syntaxHints = []hint{
	{regexp.MustCompile(`^\s*(import|from)\b`), noModules},
	{regexp.MustCompile(`\*\*=`), "there is no **=: write x = x ** 2"},
	{regexp.MustCompile(`~`), "there is no ~: write 1 - c for a comparison c, which is 0 or 1"},
	{regexp.MustCompile(`\blambda\s*([-+*/=,)]|$)`), "lambda is a reserved word: call it lam"},
	{regexp.MustCompile(`^\s*(global|nonlocal)\b`), "a function cannot change a name outside it: keep the value in s, as s.name"},
	{regexp.MustCompile(`^\s*class\b`), "there are no classes: write def start(s): and def iterate(s, k):"},
	{regexp.MustCompile(`^\s*(try|except|raise|assert|with|del|yield)\b`), "a script has only assignments, def, return, if, for and while: leave this statement out"},
	{regexp.MustCompile(`\bis\b`), "there is no is: give every field a value in start, and tell the first iteration by k == 1"},
	{regexp.MustCompile(`^\s*def\b.*(->|:.*\))|^\s*[\w.]+\s*:\s*\w+\s*=`), "there are no type annotations: leave them out"},
	{regexp.MustCompile(`[−–×·÷≤≥²√]`), "this line has a typeset sign: write - * / <= >= ** and sqrt as on a keyboard"},
	{regexp.MustCompile(`^\s*(def|if|elif|else|for|while)\b[^:]*$`), "this line must end with a colon"},
	{regexp.MustCompile(`^\s*(if|elif|while)\b[^:]*[^=!<>:]=[^=]`), "a test for equality has two =: write k == 1"},
	{regexp.MustCompile(`[-+*/]\s*$`), "a line cannot end with an operator: put brackets around a formula of several lines"},
	{regexp.MustCompile(`[<>]=?\s*[\w.]+\s*[<>]`), "comparisons do not chain: write a < k and k < b"},
	{regexp.MustCompile(`=\s*[\w.]+\s*=[^=]`), "an assignment has one =: write a, b = zeros(), zeros()"},
}

// runHints are matched against the interpreter's own errors.
var runHints = []hint{
	{regexp.MustCompile(`too many steps`), "write one iteration, with no loop over the iterations"},
	{regexp.MustCompile(`referenced before assignment`), "give it a value first, in every branch, with else for the last; to carry it between iterations, keep it in s"},
	{regexp.MustCompile(`called recursively`), "write a loop"},
	{regexp.MustCompile(`sequence assignment|values to unpack`), "put as many names before = as there are values; mix returns one for each vector"},
	{regexp.MustCompile(`not iterable`), "loop over range(n), or over values as in (x, y)"},
	{regexp.MustCompile(`call of non-function`), "write * for a product, and give no variable the name of a function"},
	{regexp.MustCompile(`item assignment`), "assign a whole vector, as in x = x + y"},
	{regexp.MustCompile(`tuple index`), "to choose by k, write a if k % 2 == 0 else b"},
}

func wayOut(hints []hint, text string) string {
	for _, h := range hints {
		if h.pattern.MatchString(text) {
			return h.wayOut
		}
	}
	return ""
}

// parse knows what people who write Python are likely to have meant, where the parser does not.
func parse(source []byte) (*syntax.File, error) {
	file, err := dialect.Parse("", standIns.Replace(string(source)), 0)
	var failure syntax.Error
	if !errors.As(err, &failure) {
		return file, err
	}
	lines := strings.Split(string(source), "\n")
	line := failure.Pos.Line
	if failure.Pos.Col == 1 && strings.HasPrefix(failure.Msg, "got newline") { // the parser has passed the line's end
		line--
	}
	line = max(1, min(line, int32(len(lines))))
	if strings.Contains(failure.Msg, "escape") {
		return nil, mistake(line, "%s: make this text a comment with #, or put r before its quotes", failure.Msg)
	}
	code, _, _ := strings.Cut(lines[line-1], "#")
	if advice := wayOut(syntaxHints, code); advice != "" {
		return nil, mistake(line, "%s", advice)
	}
	return nil, mistake(line, "%s: check the brackets, the indentation and that each product has its *, here and just above", failure.Msg)
}

// unknownName explains a name that neither the script nor the language defines.
func unknownName(name string, defined []string) string {
	switch name {
	case "open":
		return "there is no open, since a script cannot read files: give data with --data, and numbers as options"
	case "np", "numpy", "math", "scipy", "torch":
		return "there is no " + name + ": " + noModules
	case "print":
		return "there is no print, since a script is read once, before any value is known: the run's figures are in trace.csv"
	case "W":
		return "there is no W, since a script is one node's part: for W @ x write mix(x)"
	case "sum":
		return "there is no sum: write x @ y for the sum of x * y"
	case "k", "s":
		return name + " is not known here: it is an argument of iterate(s, k), which can pass it on"
	}
	known := slices.DeleteFunc(slices.Sorted(maps.Keys(predeclared(nil))), func(name string) bool { return !isName(name) })
	text := usage.Unknown("name", name, slices.Concat(defined, known)).Error()
	if strings.HasSuffix(text, "?") {
		return text
	}
	return text + ": define it, or use one of " + strings.Join(known, ", ")
}

var isName = regexp.MustCompile(`^\pL[\pL\d_]*$`).MatchString
