package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

func listCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "list [TOPIC...]",
		Short:   "List the methods, graphs, presets and so on, with their options",
		Example: "  sim list\n  sim list methods graphs",
		RunE: func(cmd *cobra.Command, args []string) error {
			all := spec.Catalog()
			first := []string{"dynamics", "graphs", "consensus", "methods"} // in reverse
			slices.SortStableFunc(all, func(a, b spec.Topic) int {
				return cmp.Compare(slices.Index(first, b.Name), slices.Index(first, a.Name))
			})
			var names []string
			for _, topic := range all {
				names = append(names, topic.Name)
			}
			if len(args) == 0 {
				args = names
			}
			w := bufio.NewWriter(cmd.OutOrStdout())
			for _, name := range args {
				if !slices.Contains(names, name) {
					return usage.Unknown("topic", name, names)
				}
			}
			for i, name := range args {
				if i > 0 {
					fmt.Fprintln(w)
				}
				printTopic(w, all[slices.Index(names, name)])
			}
			return w.Flush()
		},
	}
}

func printTopic(w io.Writer, topic spec.Topic) {
	const indent = "                 "
	fmt.Fprintf(w, "%s (%s)\n", topic.Name, topic.Flag)
	everywhere := func(o spec.Option) bool {
		return len(topic.Kinds) > 2 && !slices.ContainsFunc(topic.Kinds, func(k spec.Kind) bool {
			return !slices.ContainsFunc(k.Options, func(p spec.Option) bool { return p.Name == o.Name && p.Doc == o.Doc })
		})
	}
	printOptions := func(options []spec.Option, shared bool) {
		for _, o := range options {
			if o.Unlisted || everywhere(o) != shared {
				continue
			}
			fmt.Fprintf(w, "%s%s=%s  %s [%s]\n", indent, o.Name, o.Default, o.Doc, o.Allowed())
		}
	}
	for _, kind := range topic.Kinds {
		fmt.Fprintf(w, "  %-14s %s\n", kind.Name, strings.ReplaceAll(kind.Doc, "\n", "\n"+indent))
		printOptions(kind.Options, false)
	}
	if slices.ContainsFunc(topic.Kinds[0].Options, everywhere) {
		fmt.Fprintln(w, "  and for each of them:")
		printOptions(topic.Kinds[0].Options, true)
	}
}
