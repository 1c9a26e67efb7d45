package dataset

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/gossiplab/gossiplab/internal/testkit/texttest"
)

type files = map[string]string

const site1, site2 = "a,b,y\n1,2,0\n3,4,1\n", "a,b,y\n5,6,1\n7,8,0\n"

// loadFiles loads the folder "data", among files in the current folder. It holds site1.csv unless it has subfolders.
func loadFiles(t *testing.T, more files, r Request) (*Dataset, error) {
	t.Chdir(t.TempDir())
	all := files{"data/site1.csv": site1}
	if more["data/site1/rows.csv"] != "" {
		clear(all)
	}
	maps.Copy(all, more)
	for path, content := range all {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	r.Data = "data"
	return Load(t.Context(), r)
}

func TestFoldersGiveTheSameSites(t *testing.T) {
	for _, c := range []struct {
		files
		Request
	}{
		{files{"data/site2.csv": site2, "data/_SUCCESS": "", "data/LICENSE.txt": "MIT", "data/site2.csv.bak": site2, "data/site1.csv.orig": site1}, Request{}},
		{files{"data/site1/rows.csv": site1, "data/site2/rows.csv": site2, "data/site2/_SUCCESS": ""}, Request{}},
		{files{"data/site2.csv": site2, "data/held.csv": site1}, Request{Test: "./data/../data/held.csv"}},
		{files{"data/site2.csv": site2, "data/held/rows.csv": site1}, Request{Test: "data/held"}},
		{files{"data/site2.csv": "Y,B,A\n1,6,5\n0,8,7\n"}, Request{}},
		{files{"data/site2.csv": "y,b,a\n1,6,5\n0,8,7\n"}, Request{Label: "3"}},
		{files{"data/site2.csv": "id,a,b,y,ward\n9,5,6,1,x\n9,7,8,0,x\n"}, Request{IgnoreColumns: []string{"id,ward"}}},
	} {
		d, err := loadFiles(t, c.files, c.Request)
		if err != nil {
			t.Errorf("%q: %v", c.files, err)
		} else if dense(d) != "0 [1 2] 1 [3 4] 1 [5 6] 0 [7 8]" || !slices.Equal(d.Sites, []string{"site1", "site2"}) {
			t.Errorf("%q: got %s at %q", c.files, dense(d), d.Sites)
		}
	}
}

func TestFilesThatDisagreeAreRefused(t *testing.T) {
	const words = "a,b,y\n1,2,no\n3,4,yes\n"
	for _, c := range []struct {
		files
		Request
		want string
	}{
		{files{"data/site2.csv": "a,b,y\n5,6,1\n7,8,2\n"}, Request{}, "site2.csv has the labels 1, 2"},
		{files{"data/site2.csv": "a,b,y\n5,6,-1\n"}, Request{Positive: "1"}, "site2.csv has the labels -1"},
		{files{"data/site1.csv": words, "data/site2.csv": "a,b,y\n5,6,Y\n7,8,N\n"}, Request{Positive: "yes"}, "site2.csv"},
		{files{"data/site1.csv": words, "data/site2.csv": "a,b,y\n5,6,Yes\n"}, Request{}, `"Yes"`},
		{files{"data/site1.csv": words + "5,6,YES\n"}, Request{Positive: "yes"}, `"YES"`},
		{files{"data/site2.csv": "a,b,z\n5,6,1\n"}, Request{}, `"z"`},
		{files{"data/site2.csv": "a,b,y,c\n5,6,1,0\n"}, Request{}, `"c"`},
		{files{"data/site1 (1).csv": site1}, Request{}, "a copy of"},
		{files{"data/site1.csv.1": site1}, Request{}, "a copy of"},
		{files{"data/site1_test.csv": site2}, Request{}, "site1_test.csv is not one node's data"},
		{files{"data/b-train.csv": site2, "data/b-test.csv": site2}, Request{}, "b-test.csv is not one node's data"},
		{files{"data/site1_backup.csv": site1}, Request{}, "a copy of"},
		{files{"data/old_site1.csv": site1}, Request{}, "a copy of"},
		{files{"data/site1.csv.part": site1}, Request{}, "a copy of"},
		{files{"data/test.csv": site2}, Request{}, "--test"},
		{files{"data/notes.txt": "From May"}, Request{}, "move it out"},
		{files{"data/old/site1.csv": site1}, Request{}, "is not a file"},
		{files{"data/about.json": `{"sites": 1}`}, Request{}, "JSON"},
		{files{}, Request{IgnoreColumns: []string{"a,id"}}, `"id" is no column`},
		{files{"test.csv": "a,b,y\n5,6,1\n7,8,2\n"}, Request{Test: "test.csv", Positive: "1"}, `class "2"`},
		{files{"test.csv": "a,c,y\n5,6,1\n"}, Request{Test: "test.csv"}, `no column "b"`},
	} {
		_, err := loadFiles(t, c.files, c.Request)
		texttest.Refused(t, err, c.want)
	}
}

func TestSitesMayHoldDifferentClasses(t *testing.T) {
	const other = "a,b,y\n5,6,2\n7,8,3\n7,8,3\n"
	if _, err := loadFiles(t, files{"data/site2.csv": other}, Request{ManyClasses: true}); err != nil {
		t.Error(err)
	}
	if _, err := loadFiles(t, files{"data/site2.csv": other, "data/site3.csv": "a,b,y\n5,6,0\n7,8,3\n7,8,3\n"}, Request{}); err != nil {
		t.Error(err)
	}
}

func TestTestRowsGoByHeading(t *testing.T) {
	for _, content := range []string{site2, "y,B,a\n1,6,5\n0,8,7\n", "a,b,y,remark\n5,6,1,ok\n7,8,0,ok\n", "5,6,1\n7,8,0\n"} {
		d, err := loadFiles(t, files{"test.csv": content}, Request{Test: "test.csv"})
		if err != nil || dense(d.Test) != "1 [5 6] 0 [7 8]" {
			t.Errorf("%q: %v", content, err)
		}
	}
}

func TestAHeadingWithACommaIsNoList(t *testing.T) {
	wantRows(t, "\"a,b\",a,b,y\n9,1,2,0\n9,3,4,1\n", Request{IgnoreColumns: []string{"a,b"}}, "0 [1 2] 1 [3 4]")
	wantRows(t, "p,q,a,b,y\n9,9,1,2,0\n9,9,3,4,1\n", Request{IgnoreColumns: []string{"p, 2"}}, "0 [1 2] 1 [3 4]")
}
