package note

import "slices"

// A Kind says what a note is about, or names one of its causes. Files store these words.
type Kind string

// Kinds whose sentence comes from elsewhere, as the fact "text".
const (
	Text    Kind = "text"    // from a reader of files, a method's own warning, or an earlier release
	Optimum Kind = "optimum" // from the solver for f*
)

// Notes on a run as a whole.
const (
	L2Unused         Kind = "l2-unused"
	IllConditioned   Kind = "ill-conditioned"
	SitesInOrder     Kind = "sites-in-order"
	GraphsPassedOver Kind = "graphs-passed-over"
	TheoremIdeal     Kind = "theorem-ideal"
	LambdaEstimated  Kind = "lambda-estimated"
	MembersApart     Kind = "members-apart"
	IdealLoss        Kind = "ideal-loss"
	OfflineRaces     Kind = "offline-races"
)

// Notes on one method.
const (
	Variant           Kind = "variant"
	Unproven          Kind = "unproven"
	TheoremBatches    Kind = "theorem-batches"
	Overflowed        Kind = "overflowed"
	NoCertificate     Kind = "no-certificate"
	NoPilot           Kind = "no-pilot"
	Tuned             Kind = "tuned"
	TunedStep         Kind = "tuned-step"
	SearchFailed      Kind = "search-failed"
	NothingArrived    Kind = "nothing-arrived"
	Stalled           Kind = "stalled"
	Grown             Kind = "grown"
	NoWait            Kind = "no-wait"
	Piloted           Kind = "piloted"
	UsedOptimum       Kind = "used-optimum"
	WorstStretch      Kind = "worst-stretch"
	Dip               Kind = "dip"
	NoEffect          Kind = "no-effect"
	ClocksApart       Kind = "clocks-apart"
	EventsUnfinished  Kind = "events-unfinished"
	EventsUnseen      Kind = "events-unseen"
	NoRounds          Kind = "no-rounds"
	UnequalTimes      Kind = "unequal-times"
	IdealExchanges    Kind = "ideal-exchanges"
	ResistanceBounded Kind = "resistance-bounded"
)

// Causes of Unproven.
const (
	ChangingGraph Kind = "changing-graph"
	OneWayLinks   Kind = "one-way-links"
	Asynchrony    Kind = "asynchrony"
	GraphsApart   Kind = "graphs-apart"
	NotPoisson    Kind = "not-poisson"
)

// Causes of Stalled and Grown. None has a figure of one method's own, so that a cause is said once
// for all the methods that share it.
const (
	StragglersUnheard Kind = "stragglers-unheard"
	Drift             Kind = "drift"
	OwnFloor          Kind = "own-floor"
	StepUnsuited      Kind = "step-unsuited"
	StepTooLong       Kind = "step-too-long"
	TooFewRounds      Kind = "too-few-rounds"
	BatchNoise        Kind = "batch-noise"
	Offline           Kind = "offline"
	FixedRounds       Kind = "fixed-rounds"
	FixedStep         Kind = "fixed-step"
	Remembered        Kind = "remembered"
	SteppingAlone     Kind = "stepping-alone"
	UnevenRates       Kind = "uneven-rates"
	Restarts          Kind = "restarts"
	StepDecayed       Kind = "step-decayed"
	StateLost         Kind = "state-lost"
	ForgetsTooSoon    Kind = "forgets-too-soon"
)

// InHeadline reports whether a note changes how the results must be read. Such a note stands in the
// headline, and not among the others.
func InHeadline(kind Kind) bool {
	return slices.Contains([]Kind{IdealLoss, OfflineRaces, MembersApart, WorstStretch, Dip, ClocksApart, NoEffect, EventsUnfinished, EventsUnseen, IdealExchanges, UnequalTimes}, kind)
}

// sentences name their facts as ${name}.
var sentences = map[Kind]string{
	Text:    "${text}",
	Optimum: "${text}",

	L2Unused:         "--l2 is not added to --data ${data}, so it has no effect",
	IllConditioned:   "the problem is badly conditioned (κ_g = ${kappa}), so every method will be slow: ${remedy}",
	SitesInOrder:     "no site of ${data} has the name of the network's node ${missing}, so the sites were given to the nodes in order: ${site} to ${node}, and so on; give them the same names to match them",
	GraphsPassedOver: "under free timing a node passes over graphs while it computes; with a constant --compute and a sequence that repeats, it may never meet some of its links",
	MembersApart:     "After ${events}, the members can no longer all reach each other, so no method can still work towards their optimum. A node that stays paused or crashed is a member; one that leaves is not.",
	UnequalTimes:     "These methods need not have run for the same virtual time, because an iteration of a method with no rounds is one gradient and waits for nobody. To give them all the same time, use --until.",
	TheoremIdeal:     "the theorem's figures are for the network without churn and with every message in time, so its bounds need not hold here",
	LambdaEstimated:  "the theorem's T rests on an estimate of λ (${method})",
	IdealLoss:        "These times are an ideal, because a node here learns of a lost message when that message would have arrived. Real nodes could not. For times that they could achieve, use --timing deadline, --timing free, or --missing retry:timeout=.",
	OfflineRaces:     "These iterations and times mislead, because a node that is offline waits for nobody and here spends no time computing, so it runs through many iterations at once. Give --compute and let offline nodes work, or use another --timing.",

	Variant:           "consensus=${consensus} makes this a variant of its paper's method: measured, not proven",
	Unproven:          "not proven",
	TheoremBatches:    "the theorem is for exact gradients, so with batch= its bounds need not hold",
	Overflowed:        "the theorem's bounds did not hold: the run overflowed",
	NoCertificate:     "no certificate: the budget ended the run before the theorem's ${iterations} iterations",
	NoPilot:           "the run is too large for a pilot search, so the default ${option} comes from a formula and may be far from the best; ${option}=tuned searches anyway",
	Tuned:             "tuned ${option}=${value}, the best of ${trials} trials",
	TunedStep:         "tuned step=${value}, which is ${times_L}/L, the best of ${trials} trials",
	SearchFailed:      "a search found no ${option} that works in ${trials} trials, so the formula's stands",
	NothingArrived:    "no message arrived, so each node worked on its own data alone",
	Stalled:           "the ${error} has stalled",
	Grown:             "the error has grown",
	NoWait:            "messages were old only because a node mixes at the instant that it sends; a short wait has nearly all of them fresh",
	Piloted:           "a pilot search chose the default ${option}; it measured errors against f*, which real nodes would not know",
	UsedOptimum:       "tuning aimed at the nodes' own error, and measured it against f*, which real nodes would not know",
	WorstStretch:      "the default ${defaults} is set by the network's worst stretch, and is at least ten times as cautious as its usual stretch needs",
	Dip:               "the target was met on a dip, since the rows before it are noise around ${level}",
	NoEffect:          "${events} had no effect, since the run ended first, or no iteration began and no message crossed while it applied",
	ClocksApart:       "a row bears the clock of the slowest node, and the average node was there after ${share} of that time, so the times are too long; under --timing deadline or free a row is one instant",
	EventsUnfinished:  "the run ended before the events were over, so its verdict and its costs leave out the recovery",
	EventsUnseen:      "the rows are too far apart to show what ${events} did: record more of them with --every or --every-time",
	NoRounds:          "there are no rounds here, so --timing and --weights do not apply, and the column rounds counts a node's exchanges, whose rate exchanges= sets",
	IdealExchanges:    "delay and loss follow ideal rules, since a link skips its tick while either end awaits a message, and an exchange is lost for both ends or for neither; real nodes would need a handshake",
	ResistanceBounded: "the graph is too large for an exact χ₂, so an upper bound stands in for it, and the default exchanges= may be more than is needed",

	ChangingGraph: "a graph that changes",
	OneWayLinks:   "one-way links",
	Asynchrony:    "lost, late or old messages",
	GraphsApart:   "graphs that are not all connected",
	NotPoisson:    "gradient ticks that are not Poisson at one rate",

	StragglersUnheard: "the slowest nodes fall behind the deadline and are never heard again",
	Drift:             "missing or old messages move the network's average",
	OwnFloor:          "the method has a floor of its own",
	StepUnsuited:      "the step does not suit this network",
	StepTooLong:       "the step is too long",
	TooFewRounds:      "the rounds of an iteration are too few for this network and data",
	BatchNoise:        "batches make the gradients noisy",
	Offline:           "under churn a node that is offline mixes with nobody",
	FixedRounds:       "a fixed number of rounds leaves the nodes apart",
	FixedStep:         "a fixed step leaves the nodes apart",
	Remembered:        "the nodes still remember what they got from those that are gone",
	ForgetsTooSoon:    "forget= also lets go of peers that are only silent for a while",
	SteppingAlone:     "a node that churn cuts off goes on alone, with a step that suits the average function and is too long for its own, which more rounds cannot mend",
	UnevenRates:       "a slow node takes fewer steps, so its data counts for less",
	Restarts:          "nodes that come back online start again from nothing",
	StepDecayed:       "the step has decayed to almost nothing",
	StateLost:         "nothing makes up for the state that a node took with it when it crashed or left",
}

// joints returns the words before a note's first cause, and before each later one.
func joints(kind Kind) [2]string {
	if kind == Unproven {
		return [2]string{" for ", " or for "}
	}
	return [2]string{", because ", ", and "}
}

// endings follow the causes.
var endings = map[Kind]string{Unproven: ", so it may stall or diverge"}
