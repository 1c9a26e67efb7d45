package cli

import (
	"fmt"
	"io"
	"os"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/vbauerster/mpb/v8"
	"github.com/vbauerster/mpb/v8/decor"
	"golang.org/x/term"
)

// A console is standard error: notes, and on a terminal one progress bar beneath them.
type console struct {
	mu       sync.Mutex
	out      io.Writer
	terminal bool
	task     string
	bars     *mpb.Progress
	bar      *mpb.Bar
}

func newConsole(out io.Writer) *console {
	f, ok := out.(*os.File)
	return &console{out: out, terminal: ok && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb"}
}

func (c *console) say(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.endBar()
	fmt.Fprintln(c.out, printable(fmt.Sprintf(format, args...)))
}

func (c *console) note(text string) { c.say("note: %s", text) }

func (c *console) progress(task string, done, total int64) {
	if !c.terminal {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar == nil || task != c.task {
		c.endBar()
		c.task, c.bars = task, mpb.New(mpb.WithOutput(c.out), mpb.WithWidth(40))
		c.bar = c.bars.AddBar(0,
			mpb.PrependDecorators(decor.Name(printable(task)+" ")),
			mpb.AppendDecorators(decor.CountersNoUnit(" %d/%d "), decor.Any(timeLeft(done))))
	}
	c.bar.SetTotal(max(total, done), false)
	c.bar.SetCurrent(done)
}

// timeLeft goes by the pace since the bar began, which after a resume is not at zero.
func timeLeft(first int64) decor.DecorFunc {
	start := time.Now()
	return func(s decor.Statistics) string {
		if s.Current <= first || s.Current >= s.Total {
			return ""
		}
		left := time.Since(start).Seconds() * float64(s.Total-s.Current) / float64(s.Current-first)
		return (time.Duration(min(left, 1e9)) * time.Second).String() + " left"
	}
}

// clear removes the bar, which must be done before anything goes to standard output.
func (c *console) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.endBar()
}

func (c *console) endBar() {
	if c.bar != nil {
		c.bar.Abort(true)
		c.bars.Wait()
		c.bar = nil
	}
}

// printable keeps text from files and flags on one line, and from steering the terminal.
func printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
