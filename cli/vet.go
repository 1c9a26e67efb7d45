package cli

import (
	"context"
	"os"
	"strings"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/network"
)

// vet checks a SPEC where it was written, so that an error in a file can name its line, and
// recognises the usual slips. The experiment checks everything again.
func vet(ctx context.Context, key, value string) error {
	var links network.Conditions
	if field, ok := map[string]*string{"latency": &links.Latency, "compute": &links.Compute, "drop": &links.Drop, "stragglers": &links.Stragglers}[key]; ok {
		*field = value
		_, err := links.Model(1, false, 0)
		return err
	} else if key == "churn" {
		_, err := network.NewSequence(ctx, network.Config{Nodes: 1, Churn: value})
		return err
	} else if key == "data" || value == "" || key == "algo" && spec.IsScript(value) {
		return nil
	}
	var err error
	for _, topic := range spec.Catalog() {
		if topic.Flag == "--"+key {
			err = topic.Check(value)
		}
	}
	name, _, _ := strings.Cut(value, ":")
	_, noFile := os.Stat(value)
	switch {
	case err == nil:
	case key == "graph" && noFile == nil:
		return usage.Errorf("%s is a file, and --graph takes a SPEC: use --graph-file", value)
	case key == "algo" && (noFile == nil || strings.HasSuffix(name, ".py")) && strings.Contains(name, "."):
		return usage.Errorf("%s is no method: the name of a script must end in .star", name)
	case key == "algo" && strings.Contains(name, "="):
		return usage.Errorf("%q names no method: write name:key=value,key=value, and inside [ ] put that in quotes", value)
	case key == "algo" && strings.Contains(name, ","):
		return usage.Errorf("%q is several methods: repeat --algo for each, or in a file give a list", value)
	}
	return err
}
