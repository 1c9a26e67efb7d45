package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// general heads the flags that belong to no other group.
const general = "General"

// printUsage is cobra's usage text, with the flags in their groups.
func printUsage(cmd *cobra.Command) error {
	var b strings.Builder
	fmt.Fprintf(&b, "Usage:\n  %s\n", cmd.UseLine())
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(&b, "  %s COMMAND\n\nCommands:\n", cmd.CommandPath())
		for _, sub := range cmd.Commands() {
			fmt.Fprintf(&b, "  %-11s %s\n", sub.Name(), sub.Short)
		}
	}
	if cmd.HasExample() {
		fmt.Fprintf(&b, "\nExamples:\n%s\n", cmd.Example)
	}
	var order []string
	groups := map[string]*pflag.FlagSet{}
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		name := general
		if value, ok := f.Value.(*flagValue); ok && value.setting.Group != "" {
			name = value.setting.Group
		}
		if groups[name] == nil {
			order, groups[name] = append(order, name), &pflag.FlagSet{}
		}
		groups[name].AddFlag(f)
	})
	for _, name := range append(slices.DeleteFunc(order, func(name string) bool { return name == general }), general) {
		if groups[name] != nil {
			fmt.Fprintf(&b, "\n%s:\n%s", name, groups[name].FlagUsagesWrapped(110))
		}
	}
	if strings.Contains(b.String(), " SPEC ") {
		b.WriteString("\nA SPEC is name or name:key=value,key=value. \"sim list\" shows the names and their options.\n")
	}
	_, err := fmt.Fprint(cmd.OutOrStderr(), b.String())
	return err
}
