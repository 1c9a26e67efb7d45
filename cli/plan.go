package cli

import (
	"bufio"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/store/record"
)

func planCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plan",
		Short: "Print the constants, the mixing rate, and the theorem's iterations and rounds",
		Long: `Print the problem's constants, the network's mixing rate, and what DAccGD's theorem asks
for a gap of --eps (by default 1e-6). It takes the flags of sim run, and runs no method.`,
		Example: "  sim plan --data a9a --l2 1e-2 --graph ring --eps 1e-8",
		Args:    noArguments,
	}
	o := defaultOptions()
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	layers := addFlags(cmd, o)
	cmd.RunE = func(cmd *cobra.Command, _ []string) (err error) {
		if err := layers.resolve(cmd.Context()); err != nil {
			return err
		}
		defer watchMemory(cmd, o.MaxMemory)(&err)
		screen := newConsole(cmd.ErrOrStderr())
		plan, err := (&experiment.Runner{OnProgress: screen.progress}).Plan(cmd.Context(), o.Config)
		screen.clear()
		if err != nil {
			return err
		}
		for _, note := range plan.Notes {
			screen.note(note)
		}
		if *asJSON {
			return record.EncodeJSON(cmd.OutOrStdout(), plan)
		}
		return printPlan(cmd.OutOrStdout(), plan)
	}
	return cmd
}

func printPlan(out io.Writer, p *experiment.Plan) error {
	w := bufio.NewWriter(out)
	kappa := func(k *float64) string {
		if k == nil {
			return "infinite"
		}
		return fmt.Sprintf("%.6g", *k)
	}
	fmt.Fprintf(w, "Problem: %s\n", describeProblem(p.Problem))
	switch {
	case p.Saddle:
		fmt.Fprintf(w, "  solution              ‖F(z*)‖ = %.1e", p.FStarResidual)
		if p.MuGlobal > 0 {
			fmt.Fprintf(w, ", so z* is certified to %.1e", p.FStarResidual/p.MuGlobal)
		}
		fmt.Fprintln(w)
	case p.FStarError != nil:
		fmt.Fprintf(w, "  optimum               f* = %.16g, certified to %.1e\n", p.FStar, *p.FStarError)
	default:
		fmt.Fprintf(w, "  optimum               f* = %.16g, not certified; the gradient's norm there is %.1e\n", p.FStar, p.FStarResidual)
	}
	fmt.Fprintf(w, "  global (node means)   L_g = %-11.6g  μ_g = %-11.6g  κ_g = %s\n", p.LGlobal, p.MuGlobal, kappa(p.KappaGlobal))
	fmt.Fprintf(w, "  local (worst nodes)   L_l = %-11.6g  μ_l = %-11.6g  κ_l = %s\n", p.LLocal, p.MuLocal, kappa(p.KappaLocal))

	sureness, window := "not exact", fmt.Sprintf("Any %d rounds in a row remove", p.Tau)
	if p.LambdaExact {
		sureness = "exact"
	}
	if p.Tau == 1 {
		window = "Each round removes"
	}
	fmt.Fprintf(w, "\nNetwork: %s\n", printable(p.Network))
	fmt.Fprintf(w, "  τ = %d, λ = %.8g, χ = τ/λ = %.6g\n", p.Tau, p.Lambda, p.Chi)
	fmt.Fprintf(w, "  %s at least %.3g%% of the nodes' distance from their average.\n", window, 100*p.Lambda)
	fmt.Fprintf(w, "  λ is %s: %s.\n", sureness, p.LambdaMethod)

	if p.Rounds != nil && p.Iterations != nil && p.TotalRounds != nil && p.Delta != nil {
		fmt.Fprintf(w, "\nTheorem: DAccGD ends with a gap of at most ε = %g and a consensus error of at most δ′ = %.4g after\n", p.Eps, *p.Delta)
		fmt.Fprintf(w, "  N = %.0f iterations (one gradient a node each) of T = %.0f rounds, %.0f rounds in all.\n", *p.Iterations, *p.Rounds, *p.TotalRounds)
		fmt.Fprintf(w, "  To check that, give sim run the same flags with --algo daccgd:rounds=theory --eps %g\n", p.Eps)
	}
	return w.Flush()
}

func describeProblem(p record.Problem) string {
	text := fmt.Sprintf("%s, %d rows × %d features", printable(p.Data), p.Rows, p.Features)
	if p.Intercept {
		text += " with the intercept"
	}
	if p.TestRows > 0 {
		text += fmt.Sprintf(", and %d test rows", p.TestRows)
	}
	text += "; " + p.Objective
	if p.Classes > 0 {
		text += fmt.Sprintf(" of %d classes", p.Classes)
	}
	text += fmt.Sprintf(", l2 = %g", p.L2)
	if p.Rowless {
		text = fmt.Sprintf("%s, %d %ss of %d variables", printable(p.Data), p.Nodes, p.Objective, p.Features)
	}
	if p.Saddle {
		text += "; a saddle problem, whose gap is ‖F‖²"
	}
	if p.L1 > 0 {
		text += fmt.Sprintf(", l1 = %g", p.L1)
	}
	return text
}
