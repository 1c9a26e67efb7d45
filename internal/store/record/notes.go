package record

import (
	"slices"
	"strings"
)

// Try parts a note's cause from the settings that it advises, which are ready to paste.
const Try = ": try "

// GatherNotes says each of the runs' notes once, after the methods that it is about. Notes that
// differ only in the --algo which they advise are joined, and advise all of those.
func GatherNotes(runs []Run) []string {
	var shared, methods, algos []string
	for _, r := range runs {
		for _, note := range r.Notes {
			algo := ""
			if at := strings.LastIndex(note, " --algo "); at >= 0 && strings.Contains(note[:at+1], Try) {
				note, algo = note[:at]+"\n", note[at:] // which keeps it from joining one with no --algo
			}
			i := slices.Index(shared, note)
			if i < 0 {
				i, shared, methods, algos = len(shared), append(shared, note), append(methods, ""), append(algos, "")
			}
			methods[i] += ", " + r.Method
			if !strings.Contains(algos[i]+" ", algo+" ") {
				algos[i] += algo
			}
		}
	}
	for i := range shared {
		shared[i] = methods[i][len(", "):] + ": " + strings.TrimSuffix(shared[i], "\n") + algos[i]
	}
	return shared
}
