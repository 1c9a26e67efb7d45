package table

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/gossiplab/gossiplab/internal/input/text"
)

// A Unit is what a file says that its delays are. The zero Unit is one-way milliseconds.
type Unit struct {
	time      time.Duration
	RoundTrip bool
}

var (
	// timeUnits are the spellings of each unit of time.
	timeUnits = map[time.Duration][]string{
		time.Nanosecond:  {"ns", "nsec", "nsecs", "nano", "nanos"},
		time.Microsecond: {"us", "µs", "μs", "mus", "usec", "usecs", "µsec", "μsec", "µsecs", "μsecs", "micro", "micros", "мкс"},
		time.Millisecond: {"ms", "msec", "msecs", "milli", "millis", "мс"},
		time.Second:      {"s", "sec", "secs", "second", "seconds", "secondes", "sekunden", "segundos"},
		time.Minute:      {"minutes"},
		time.Hour:        {"hours"},
	}
	// everydayWords are the spellings that a title may also use in another sense.
	everydayWords = []string{"us", "mus", "s", "sec", "second", "seconds", "micro", "nano", "minutes", "hours"}
	// otherUnits measure something else than time, or time in a way that is not known.
	otherUnits = strings.Fields(`km m kilometers kilometres meters metres mi miles hops ticks cycles jiffies rounds slots steps
		frames ps picoseconds cs ds h hr hrs mins days bps kbps mbps gbps kbit mbit gbit bytes kb mb gb db dbm hz percent usd eur
		distance distances bandwidth throughput capacity`)

	camelCase  = regexp.MustCompile(`(\pL\p{Ll})(In)?(\p{Lu})`)
	runOn      = regexp.MustCompile(`(?i)(delay|latency|rtt)([nuµμm]s|sec|micro|milli|nano|avg|mean|min|max)|([nuµμm]s|avg|mean|min|max)(delay|latency|rtt)`)
	longUnit   = regexp.MustCompile(`(?i)(nano|mi[ck]ro|milli|[µμ])[-_ ]?(se[ckg]\pL*)`)
	letters    = regexp.MustCompile(`\pL+`)
	roundTrip  = regexp.MustCompile(`(?i)(^|\PL)(s?rtts?|rtd|round\PL*trips?|(two\PL*way|2\PL*way|return|rt)\PL+(delay\pL*|latenc\pL*|times?|[nuµμm]?s))(\PL|$)`)
	oneWay     = regexp.MustCompile(`(?i)(^|\PL)((one|1)\PL*way|owd)(\PL|$)`)
	noUnit     = regexp.MustCompile(`(?i)[(\[]\s*([x×*]\s*10[-\d^]*|[$€£%])\s*[)\]]`)
	halved     = regexp.MustCompile(`(?i)half|halved|(rtt|trip)\s*/\s*2`)
	unitSuffix = regexp.MustCompile(`^(.+?)(?:\s*[(\[](\pL+)[)\]]|[_ ](\pL+))$`)

	// These match what stands before or after a word that may be a unit.
	announced    = regexp.MustCompile(`(?i)((^|\PL)(in|units?)[\s:=,;"]+|(^|\s|delay|latency|rtt)[(\[]\s*)$`)
	setApart     = regexp.MustCompile(`(?i)(^|[,;:=_]|(delays?|latency|latencies|rtt|times?)\s*[-/]?)[\s"]*$`)
	closed       = regexp.MustCompile(`^\s*($|[()\],;:"]|\.(\s|$))`)
	otherSense   = regexp.MustCompile(`(?i)((^|[^\pL\d])\d[\d.]*[\s_-]*|['’]|\b(by|contact)\s+)$`) // "every 10 s", "Bob's", "by us"
	afterFactor  = regexp.MustCompile(`(?i)(([(\[x×*]|\bin|units? of)\s*\d[-\d.e^/]*|ths of an?)\s*$`)
	afterBracket = regexp.MustCompile(`(?i)(delay|latency|rtt)s?\s*[(\[]$`)
)

// Spelt sets apart the words that are run together in a heading such as latencyMicros, and
// gives each unit of time one word.
func Spelt(heading string) string {
	heading = camelCase.ReplaceAllString(heading, "$1 $2 $3")
	heading = runOn.ReplaceAllString(heading, "$1$3 $2$4")
	return longUnit.ReplaceAllStringFunc(heading, func(unit string) string {
		prefix := strings.ToLower(longUnit.FindStringSubmatch(unit)[1])
		return strings.Replace(prefix, "k", "c", 1) + "s"
	})
}

// timeUnit is 0 for a word that is no unit of time.
func timeUnit(word string) time.Duration {
	word = strings.ToLower(word)
	for unit, spellings := range timeUnits {
		if slices.Contains(spellings, word) {
			return unit
		}
	}
	return 0
}

// ClockUnit returns the unit in the heading of a column of times, or else a second.
func ClockUnit(heading string) time.Duration {
	long := map[string]time.Duration{"min": time.Minute, "minute": time.Minute, "h": time.Hour, "hour": time.Hour, "day": 24 * time.Hour, "days": 24 * time.Hour}
	for _, word := range slices.Backward(Words(Spelt(heading))) {
		if unit := cmp.Or(timeUnit(word), long[word]); unit != 0 && !(word == "day" && Mentions(heading, "of")) { // "Time of day" has no unit.
			return unit
		}
	}
	return time.Second
}

// IsTimeUnit reports whether a word is a unit of time.
func IsTimeUnit(word string) bool { return timeUnit(word) != 0 }

// IsUnit reports whether a cell is a unit, of time or of anything else.
func IsUnit(cell string) bool {
	return cell != "" && cell[0] > '9' && (IsTimeUnit(Spelt(cell)) || slices.Contains(otherUnits, strings.ToLower(cell)))
}

// cutUnit parts a cell such as "12 ms" after its last digit.
func cutUnit(cell string) (number, unit string) {
	end := strings.LastIndexAny(cell, "0123456789.") + 1
	return cell[:end], strings.TrimSpace(cell[end:])
}

// CutUnits parts headings such as "Oslo (ms)" into names and units. Unless all have a unit, the
// headings are the names, and there are no units.
func CutUnits(headings []string) (names, units []string) {
	for _, heading := range headings {
		parts := unitSuffix.FindStringSubmatch(heading)
		if parts == nil || !IsUnit(parts[2]+parts[3]) || parts[2]+parts[3] == "US" {
			return headings, nil
		}
		names = append(names, parts[1])
		units = append(units, parts[2]+parts[3])
	}
	return names, units
}

// unitsIn returns the units of time that a heading or a line of a title gives, and a word that may
// be a unit but cannot be obeyed.
func unitsIn(line string, isHeading bool) (units []time.Duration, doubt string, err error) {
	spelt := Spelt(line)
	for _, at := range letters.FindAllStringIndex(spelt, 200) {
		before, written, after := spelt[:at[0]], spelt[at[0]:at[1]], spelt[at[1]:]
		word, unit := strings.ToLower(written), timeUnit(written)
		ends := closed.MatchString(after)
		stated := isHeading || announced.MatchString(before) && (ends || word != "second") || ends && setApart.MatchString(before)
		country := word == "us" && (strings.HasPrefix(after, "-") || written == "US" && line != strings.ToUpper(line))
		switch {
		case unit != 0 && afterFactor.MatchString(before):
			return nil, "", fmt.Errorf("%s gives a multiple of a unit: write the delays in ns, us, ms or s", text.Quote(line))
		case !isHeading && (country || otherSense.MatchString(before)):
		case unit != 0 && (stated || !slices.Contains(everydayWords, word)):
			units = append(units, unit)
		case isHeading && slices.Contains(otherUnits, word):
			return nil, "", notATime(written, line)
		case unit != 0 && word != "second", slices.Contains(otherUnits, word) && (stated || before == ""):
			doubt = written
		case ends && afterBracket.MatchString(before) && !Mentions(word, "avg", "average", "mean", "median", "measured", "rtt", "oneway", "roundtrip"):
			doubt = written
		}
	}
	return units, cmp.Or(doubt, noUnit.FindString(line)), nil
}

func notATime(word, line string) error {
	return fmt.Errorf(`%s in %s may be what the numbers measure, and cannot be read as a unit of time: write the unit as in "delay (ms)"`, text.Quote(word), text.Quote(line))
}

// UnitOf reads the unit of some delays from their heading and the title. It refuses a unit that is
// no time, and two that disagree.
func UnitOf(heading string, title []string) (u Unit, err error) {
	var doubtful, ping error
	single := false
	for k, line := range append([]string{heading}, title...) {
		line = line[:min(len(line), 1000)]
		units, doubt, err := unitsIn(line, k == 0)
		if err != nil {
			return u, err
		}
		for _, unit := range units {
			if u.time != 0 && u.time != unit {
				return u, fmt.Errorf("%s makes two units for the delays, %v and %v: keep one", text.Quote(line), u.time, unit)
			}
			u.time = unit
		}
		if doubt != "" {
			doubtful = notATime(doubt, line)
		}
		words := Spelt(line)
		twice := roundTrip.MatchString(words)
		u.RoundTrip = u.RoundTrip || twice && !halved.MatchString(line)
		single = single || oneWay.MatchString(words) || twice && halved.MatchString(line)
		if Mentions(words, "ping", "pings") {
			ping = fmt.Errorf(`%s speaks of pings, which go there and back: write "rtt" there to have them halved, or "one-way" if they are halved already`, text.Quote(line))
		}
	}
	switch {
	case u.time == 0 && doubtful != nil:
		return u, doubtful
	case u.RoundTrip && single:
		return u, errors.New("it calls its delays both round trips and one-way: keep one")
	case !u.RoundTrip && !single:
		return u, ping
	}
	return u, nil
}

// Delay reads a cell, which may have a unit of its own, as the nanoseconds of one direction.
func (u Unit) Delay(cell string, mark byte) (float64, bool) {
	number, own := cutUnit(cell)
	unit := cmp.Or(u.time, time.Millisecond)
	if own != "" {
		unit = cmp.Or(timeUnit(own), timeUnit(Spelt(own)))
	}
	v, ok := Marked(number, mark)
	if u.RoundTrip {
		v /= 2
	}
	return v * float64(unit), ok && unit != 0
}
