package dashboard

import (
	"bytes"
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"go.yaml.in/yaml/v4"
)

var update = flag.Bool("update", false, "write the dashboard's file")

const deploy = "../../../deploy/"

func TestCommittedDashboardIsCurrent(t *testing.T) {
	const path = deploy + "grafana/dashboards/gossiplab.json"
	want, err := JSON()
	if err == nil && *update {
		err = os.WriteFile(path, want, 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
		t.Errorf("%s is not current (%v): run go test ./internal/view/dashboard -update", path, err)
	}
}

func readYAML(t *testing.T, name string, into any) []byte {
	t.Helper()
	data, err := os.ReadFile(deploy + name)
	if err == nil {
		err = yaml.Unmarshal(data, into)
	}
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// No test starts Grafana or Docker, so this one checks that their files agree with each other.
func TestDeployFilesAgree(t *testing.T) {
	var compose struct {
		Services map[string]struct {
			Ports, Volumes []string
			Environment    map[string]string
		}
	}
	readYAML(t, "compose.yaml", &compose)
	for _, name := range []string{"prometheus", "grafana"} {
		service := compose.Services[name]
		if len(service.Ports) != 1 || !strings.HasPrefix(service.Ports[0], "127.0.0.1:") {
			t.Errorf("%s publishes %q, want one port on loopback", name, service.Ports)
		}
		for _, volume := range service.Volumes {
			source, _, _ := strings.Cut(volume, ":")
			if _, err := os.Stat(filepath.Join(deploy, source)); err != nil {
				t.Errorf("%s mounts what is not there: %v", name, err)
			}
		}
	}
	for _, kind := range []string{"datasources", "dashboards"} {
		var file struct {
			APIVersion  int `yaml:"apiVersion"`
			Datasources []struct{ UID string }
		}
		text := readYAML(t, "grafana/provisioning/"+kind+"/gossiplab.yaml", &file)
		if file.APIVersion != 1 {
			t.Errorf("%s: apiVersion %d, want 1", kind, file.APIVersion)
		}
		if kind == "datasources" && (len(file.Datasources) != 1 || file.Datasources[0].UID != *datasource.Uid) {
			t.Errorf("provisioned %v, but the panels ask for %s", file.Datasources, *datasource.Uid)
		}
		for _, variable := range regexp.MustCompile(`\$(\w+)`).FindAllSubmatch(text, -1) {
			if compose.Services["grafana"].Environment[string(variable[1])] == "" {
				t.Errorf("%s uses %s, which compose.yaml does not set", kind, variable[0])
			}
		}
	}
}
