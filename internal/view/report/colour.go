package report

import (
	"slices"
	"strings"

	"github.com/gossiplab/gossiplab/internal/view/figure"
)

// coloured are the methods that have a colour of their own, in the order of the colours.
var coloured = []string{
	"daccgd", "extra", "diging", "mudag", "apm-c", "asy-sonata", "acc-gt",
	"nids", "dgd", "push-diging", "adom+", "opapc", "led", "admm", "extragradient",
	"adpsgd", "a2cid2", "dadao",
}

// Colour returns a built-in method's colour as #RRGGBB, and nothing for any other.
func Colour(method string) string {
	if i := slices.Index(coloured, method); i >= 0 {
		return figure.Nth(i).Hex()
	}
	return ""
}

// Styles gives each method dashes and a marker by its place. The first label that begins with
// a built-in method's name, in any case, has that method's colour; the rest share out the others.
func Styles(labels []string) []figure.Style {
	styles, taken := make([]figure.Style, len(labels)), map[int]bool{-1: true}
	for i, label := range labels {
		name := strings.ToLower(label)
		if end := strings.IndexAny(name, ":, ("); end >= 0 {
			name = name[:end]
		}
		styles[i] = figure.Style{Colour: -1, Pattern: i}
		if own := slices.Index(coloured, name); !taken[own] {
			styles[i].Colour, taken[own] = own, true
		}
	}
	for i, free := 0, 0; i < len(styles); i++ {
		for ; styles[i].Colour < 0; free++ {
			if !taken[free] {
				styles[i].Colour = free
			}
		}
	}
	return styles
}
