//go:build unix

package main

import (
	"fmt"
	"strings"
)

// These make the content of a mix's input files.

func (m *mix) libsvm(rows, features int) string {
	var b strings.Builder
	for row := range rows {
		fmt.Fprint(&b, 2*(row%2)-1)
		for j := 1; j <= features; j++ {
			if j == features || m.chance(0.6) {
				fmt.Fprintf(&b, " %d:%.3f", j, m.NormFloat64()+float64(row%2))
			}
		}
		fmt.Fprintln(&b)
	}
	return b.String()
}

func (m *mix) table(rows, features int, twoClasses bool) string {
	classes := "abc"
	if twoClasses {
		classes = "ab"
	}
	var b strings.Builder
	for j := range features {
		fmt.Fprintf(&b, "x%d,", j)
	}
	fmt.Fprintln(&b, "site,class")
	for row := range rows {
		class := row / m.nodes % len(classes)
		for range features {
			fmt.Fprintf(&b, "%.3f,", m.NormFloat64()+float64(class))
		}
		fmt.Fprintf(&b, "%d,%c\n", row%m.nodes, classes[class])
	}
	return b.String()
}

// edges are a ring and some chords, each on a line that begins with the prefix.
func (m *mix) edges(prefix string) string {
	var b strings.Builder
	for i := range m.nodes {
		fmt.Fprintf(&b, "%s%d %d\n", prefix, i, (i+1)%m.nodes)
		if i+2 < m.nodes && m.chance(0.3) {
			fmt.Fprintf(&b, "%s%d %d\n", prefix, i, i+2)
		}
	}
	return b.String()
}

func (m *mix) contacts() (lines string) {
	for t := range 2 + m.IntN(4) {
		lines += m.edges(fmt.Sprint(1000+20*t, " "))
	}
	return lines
}

// delays are a matrix in ms.
func (m *mix) delays() string {
	var b strings.Builder
	for i := range m.nodes {
		for j := range m.nodes {
			delay := 0.1 + 2*m.Float64()
			if i == j {
				delay = 0
			}
			fmt.Fprintf(&b, "%.2f ", delay)
		}
		fmt.Fprintln(&b)
	}
	return b.String()
}
