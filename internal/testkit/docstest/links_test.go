package docstest

import (
	"cmp"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	project = os.DirFS("../../..")

	code    = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	link    = regexp.MustCompile(`\]\(([^)\s]+)\)`)
	page    = regexp.MustCompile(`(?:^|[^\w/.-])(docs/[\w/.-]*\w(?:#[\w-]+)?)`)
	heading = regexp.MustCompile(`(?m)^#+ +(.*)$`)
	unsaid  = regexp.MustCompile(`[^\pL\pN _-]`) // in a heading's anchor
)

func TestEveryLinkAndEveryNameInDocsLeadsSomewhere(t *testing.T) {
	checked := 0
	err := fs.WalkDir(project, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() && slices.Contains([]string{".git", "testdata", "results", "node_modules"}, entry.Name()) {
			return cmp.Or(err, fs.SkipDir)
		} else if !slices.Contains([]string{".md", ".go", ".html", ".yaml", ".yml", ".json", ".py", ".sh"}, path.Ext(name)) {
			return nil
		}
		content, err := fs.ReadFile(project, name)
		targets := page.FindAllStringSubmatch(string(content), -1)
		if path.Ext(name) == ".md" {
			for _, found := range link.FindAllStringSubmatch(code.ReplaceAllString(string(content), ""), -1) {
				if strings.HasPrefix(found[1], "#") {
					targets = append(targets, []string{"", name + found[1]})
				} else if !strings.Contains(found[1], "://") {
					targets = append(targets, []string{"", path.Join(path.Dir(name), found[1])})
				}
			}
		}
		for _, target := range targets {
			checked++
			if !exists(target[1]) {
				t.Errorf("%s names %s, which is not there", name, target[1])
			}
		}
		return err
	})
	if err != nil || checked == 0 {
		t.Fatal(checked, err)
	}
}

func exists(target string) bool {
	name, anchor, _ := strings.Cut(target, "#")
	if anchor == "" {
		_, err := fs.Stat(project, name)
		return err == nil
	}
	content, _ := fs.ReadFile(project, name)
	return slices.ContainsFunc(heading.FindAllStringSubmatch(string(content), -1), func(h []string) bool {
		return strings.ReplaceAll(unsaid.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-") == anchor
	})
}
