package table

// Distinct numbers the different cells of a column as they come, so that each is read only once,
// and only when all are known.
type Distinct struct {
	Cells []string
	Lines []int // where each first appears
	ids   map[string]int32
}

// ID returns a cell's index in Cells.
func (d *Distinct) ID(cell string, line int) int32 {
	id, ok := d.ids[cell]
	if !ok {
		if d.ids == nil {
			d.ids = map[string]int32{}
		}
		id = int32(len(d.Cells))
		d.ids[cell] = id
		d.Cells, d.Lines = append(d.Cells, cell), append(d.Lines, line)
	}
	return id
}
