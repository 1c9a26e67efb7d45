// Package sweeptest tests sweeps as users run them: through the built program, as several
// processes at once, and under a real Slurm.
package sweeptest
