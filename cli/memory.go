package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/process"
)

// watchMemory holds the rest of the command to --max-memory, by ending its context as an interruption
// would. Defer the function that it returns, which gives the command's error its true cause.
func watchMemory(cmd *cobra.Command, gib float64) func(err *error) {
	ctx, stop := process.Watch(cmd.Context(), cmp.Or(gib, settings.DefaultMaxMemory), func(cause error) {
		fmt.Fprintf(cmd.ErrOrStderr(), "sim: %v. It grew too fast to save more than was saved before; raise the limit, or make the run smaller\n", cause)
		os.Exit(1)
	})
	cmd.SetContext(ctx)
	return func(err *error) {
		cause := stop()
		if cause != nil && (errors.Is(*err, context.Canceled) || errors.Is(*err, process.ErrMemory)) {
			*err = fmt.Errorf("%w; raise the limit, or make the run smaller", cause)
		}
	}
}
