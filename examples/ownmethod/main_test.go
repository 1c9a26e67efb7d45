package main

import (
	"os"
	"strings"
	"testing"

	"github.com/gossiplab/gossiplab/algo/algotest"
)

func TestNearDGD(t *testing.T) {
	algotest.Run(t, algotest.Case{Spec: "near-dgd:rounds=40", Rounds: func(k int) int { return 40 * k }})
}

func TestTheManualShowsThisCode(t *testing.T) {
	var texts []string
	for _, name := range []string{"../../docs/extending.md", "main.go", "main_test.go"} {
		content, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, strings.ReplaceAll(string(content), "\r", ""))
	}
	for _, block := range strings.Split(texts[0], "```go\n")[1:4] {
		if code, _, _ := strings.Cut(block, "```"); !strings.Contains(texts[1]+texts[2], code) {
			t.Errorf("not in the example:\n%s", code)
		}
	}
}
