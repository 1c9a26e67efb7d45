package dataset

// A Model says what a problem's x means for rows of data. Package problem fills it in.
type Model struct {
	Dim      int // the length of x
	Features int // of a row, with the intercept's; x has so many weights for each of Classes
	// Classes names the weight vectors where there are several, and Extra what follows the weights.
	Classes, Extra []string

	// Feature j is scaled to (value − Shift[j])/Divisor[j]. Both are nil without --scale, and have
	// one more element where the label is scaled.
	Shift, Divisor []float64

	Saddle         bool // the nodes have a monotone operator that is no gradient
	StronglyConvex bool // f is known to be so, though it may be that no f_i is
	Notes          []string
}
