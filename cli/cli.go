// Package cli is the sim command. A program that registers its own methods, objectives or
// graphs and then calls [Main] has the whole command line, with those in it.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/gossiplab/gossiplab/internal/settings/process"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
	"github.com/gossiplab/gossiplab/internal/store/version"
)

// Main runs the command that the program's arguments give, and exits: with status 0 when the
// work was done, 2 for bad usage or input, 130 when interrupted, and otherwise 1.
func Main() {
	process.Claim()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal kills
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func rootCommand() *cobra.Command {
	root := runCommand()
	root.Use, root.Version = "sim", version.String()
	root.Short = "Simulate decentralized optimization over networks that change"
	root.Long = root.Short + `. With no command, sim is "sim run".`
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetVersionTemplate("sim {{.Version}}\n")
	root.AddCommand(runCommand(), planCommand(), sweepCommand(), reportCommand(), resumeCommand(), listCommand())
	root.Args = noArguments
	root.SetFlagErrorFunc(flagError)
	root.SetUsageFunc(printUsage)
	return root
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := rootCommand()
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)

	err := root.ExecuteContext(ctx)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil && (errors.Is(err, ctx.Err()) || errors.Is(err, context.Cause(ctx))):
		fmt.Fprintln(stderr, "sim: interrupted")
		return 130
	case usage.Is(err):
		fmt.Fprintln(stderr, "sim:", printable(err.Error()))
		return 2
	}
	fmt.Fprintln(stderr, "sim:", err)
	return 1
}

func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if !cmd.HasSubCommands() || cmd.Flags().NFlag() > 0 {
		return usage.Errorf("unexpected argument %q: each setting needs its flag, as in --data FILE, and a value with spaces needs quotes", args[0])
	}
	var names []string
	for _, sub := range cmd.Commands() {
		names = append(names, sub.Name())
	}
	return usage.Unknown("command", args[0], names)
}

func oneFolder(cmd *cobra.Command, args []string) error {
	if len(args) != 1 {
		return usage.Errorf("%s takes one folder: sim %s", cmd.Name(), cmd.Use)
	}
	return nil
}

func flagError(cmd *cobra.Command, err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return usage.Errorf("%w", err)
	}
	given := "--" + unknown.GetSpecifiedName()
	if short := unknown.GetSpecifiedShortnames(); short != "" {
		given, _, _ = strings.Cut("-"+short, "=")
	}
	for _, other := range slices.Backward(cmd.Root().Commands()) { // sweep before resume, which shares its flags
		if other.Flags().Lookup(strings.TrimPrefix(given, "--")) != nil {
			return usage.Errorf("%s is a flag of sim %s, not of %s", given, other.Name(), cmd.CommandPath())
		}
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	return usage.Errorf("%w (see %s --help)", usage.Unknown("flag", given, names), cmd.CommandPath())
}
