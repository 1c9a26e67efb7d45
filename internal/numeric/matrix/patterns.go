package matrix

import "slices"

// Rows of zeros and ones, above all one-hot encodings, show few distinct patterns within a block of
// neighbouring columns. Then A = BP, where P lists each block's patterns and B picks at most one
// per block for each row: a product sums every pattern once, and a row costs a few look-ups.
//
// Costs below are counted in look-ups.
const (
	patternCost   = 3    // of storing and revisiting one more partial sum
	maxBlockWidth = 64   // bounds the search
	maxCostRatio  = 0.85 // factoring is used only up to this fraction of the unfactored cost
)

// factorPatterns returns P and B for the matrix of ones whose transpose is given, or nil where they
// would save too little.
func factorPatterns(columns CSR) []factor {
	b := block{columns: columns, patternOf: make([]int32, columns.Cols)}
	p := CSR{Cols: columns.Rows(), Start: []int{0}}
	bt := CSR{Cols: columns.Cols, Start: []int{0}, Index: make([]int32, 0, columns.Entries())}
	for first := 0; first < columns.Rows(); {
		end, pays := b.bestEnd(first)
		for first < end {
			b.restart(first)
			b.grow()
			for pays && b.end < end { // else each column is a block by itself
				b.grow()
			}
			b.emit(&p, &bt)
			first = b.end
		}
	}
	if float64(p.Entries()+patternCost*p.Rows()+bt.Entries()) > maxCostRatio*float64(columns.Entries()) {
		return nil
	}
	return []factor{newFactor(p, p.transpose()), newFactor(bt.transpose(), bt)}
}

// A pattern is its parent plus one column. Pattern 0 is the empty one.
type pattern struct {
	parent, column, length int32
	rows                   int32 // how many rows show it
	child                  int32 // the newest pattern made from it
}

// A block sorts the rows by their patterns in the columns from first up to end.
type block struct {
	columns        CSR
	first, end     int
	patternOf      []int32
	patterns       []pattern
	lookups, table int // the costs of B and of P
}

// entryRows lists the row of every entry in the columns from first up to end.
func (b *block) entryRows(first, end int) []int32 {
	return b.columns.Index[b.columns.Start[first]:b.columns.Start[end]]
}

func (b *block) restart(first int) {
	for _, row := range b.entryRows(b.first, b.end) {
		b.patternOf[row] = 0
	}
	b.first, b.end = first, first
	b.lookups, b.table = 0, 0
	b.patterns = append(b.patterns[:0], pattern{})
}

// grow takes in the next column, which splits each pattern into the rows with it and those without.
func (b *block) grow() {
	firstNew := int32(len(b.patterns))
	for _, row := range b.entryRows(b.end, b.end+1) {
		old := b.patternOf[row]
		child := b.patterns[old].child
		if child < firstNew {
			child = int32(len(b.patterns))
			b.patterns[old].child = child
			b.patterns = append(b.patterns, pattern{parent: old, column: int32(b.end), length: b.patterns[old].length + 1})
		}
		b.patternOf[row] = child
		b.patterns[child].rows++
	}
	for _, p := range b.patterns[firstNew:] {
		b.table += int(p.length) + patternCost
		parent := &b.patterns[p.parent]
		if p.parent == 0 {
			b.lookups += int(p.rows)
			continue
		}
		parent.rows -= p.rows
		if parent.rows == 0 {
			b.table -= int(parent.length) + patternCost
		}
	}
	b.end++
}

// bestEnd finds the block from first with the least cost per entry. If none saves enough, it returns how
// far it looked.
func (b *block) bestEnd(first int) (end int, pays bool) {
	b.restart(first)
	least := maxCostRatio
	for b.end < min(first+maxBlockWidth, b.columns.Rows()) && b.table <= b.lookups+maxBlockWidth {
		b.grow()
		if cost := float64(b.lookups+b.table) / float64(len(b.entryRows(first, b.end))); cost < least {
			least, end, pays = cost, b.end, true
		}
	}
	if !pays {
		end = b.end
	}
	return end, pays
}

// emit appends the block's patterns to p, and their rows to B's transpose. b then needs a restart.
func (b *block) emit(p, bt *CSR) {
	next := make([]int, len(b.patterns))
	for id, pat := range b.patterns {
		if pat.rows == 0 {
			continue
		}
		for k := int32(id); k != 0; k = b.patterns[k].parent {
			p.Index = append(p.Index, b.patterns[k].column)
		}
		slices.Reverse(p.Index[p.Start[p.Rows()]:])
		p.Start = append(p.Start, len(p.Index))
		next[id] = len(bt.Index)
		bt.Index = bt.Index[:next[id]+int(pat.rows)]
		bt.Start = append(bt.Start, len(bt.Index))
	}
	for _, row := range b.entryRows(b.first, b.end) {
		if id := b.patternOf[row]; id != 0 {
			bt.Index[next[id]] = row
			next[id]++
			b.patternOf[row] = 0
		}
	}
}
