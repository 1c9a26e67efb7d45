package sweep

import (
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/gossiplab/gossiplab/experiment"
	"github.com/gossiplab/gossiplab/internal/input/configfile"
	"github.com/gossiplab/gossiplab/internal/settings"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// An Axis is one varied setting, or option of a SPEC, with its values as they were typed.
type Axis struct {
	Key    string   `json:"key"`
	Values []string `json:"values"`
	// Dir is the folder of the YAML file that gave the axis, where its files are looked for.
	Dir string `json:"-"`
}

// Off is the value of an axis that leaves a fault or a limit out.
const Off = "off"

// configSettings are a run's settings, for their traits.
var configSettings = settings.Of(&experiment.Config{})

// hasTrait reports whether key is a setting of a run that has the trait.
func hasTrait(key string, trait settings.Trait) bool {
	return slices.ContainsFunc(configSettings, func(s settings.Setting) bool { return s.Key == key && s.Is(trait) })
}

// NormalKey spells the key of a setting as its flag does.
func NormalKey(key string) string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimPrefix(strings.TrimSpace(key), "--")), "_", "-")
}

// ParseAxis reads "key=v1,v2".
func ParseAxis(text string) (Axis, error) {
	key, list, ok := strings.Cut(text, "=")
	if key = strings.TrimSpace(key); !ok || key == "" {
		return Axis{}, usage.Errorf("--vary %q is not of the form key=value,value, such as drop=0,0.1", text)
	}
	values, err := splitValues(key, list)
	return Axis{Key: key, Values: values}, err
}

// ReadAxes reads the vary entry of a YAML file: a mapping from keys to lists of values, or
// what --vary takes.
func ReadAxes(e configfile.Entry, dir string) ([]Axis, error) {
	var axes []Axis
	for _, text := range e.Values {
		a, err := ParseAxis(text)
		if err != nil {
			return nil, err
		}
		axes = append(axes, Axis{a.Key, a.Values, dir})
	}
	for _, sub := range e.Sub {
		values := sub.Values
		if !sub.List && len(values) == 1 {
			var err error
			if values, err = splitValues(sub.Key, values[0]); err != nil {
				return nil, err
			}
		}
		axes = append(axes, Axis{sub.Key, values, dir})
	}
	return axes, nil
}

// splitValues cuts a list at its commas, except those that can only be inside a SPEC.
func splitValues(key, list string) ([]string, error) {
	var values []string
	for piece := range strings.SplitSeq(list, ",") {
		piece = strings.TrimSpace(piece)
		if len(values) == 0 {
			values = append(values, piece)
			continue
		}
		last := &values[len(values)-1]
		inSpec := strings.Contains(*last, "=")
		option, lastOption := optionName(piece), optionName(*last)
		_, plain := Number(piece)
		switch {
		case inSpec && plain:
			return nil, usage.Errorf("--vary %s: %q could be a value of its own or one more for the option in %q: vary the option alone, as in %[1]s.OPTION=1,2, or give a YAML list under vary:", key, piece, *last)
		case option != "" && lastOption != "" && option != lastOption && hasTrait(NormalKey(key), settings.Nameless):
			return nil, usage.Errorf("--vary %s: %q could be one value or two: vary one option, as in %[1]s.%[3]s=1,2, or give a YAML list under vary:", key, *last+","+piece, option)
		case option != "" && inSpec && lastOption == "":
			*last += "," + piece
		default:
			values = append(values, piece)
		}
	}
	return values, nil
}

// optionName returns the key of "key=value", and nothing for text that starts with a SPEC's name.
func optionName(text string) string {
	if key, _, ok := strings.Cut(text, "="); ok && !strings.Contains(key, ":") {
		return strings.TrimSpace(key)
	}
	return ""
}

// Number returns the size of a value that is a number or a duration.
func Number(value string) (float64, bool) {
	if strings.Trim(value, "+-.0123456789eE") == "" {
		v, err := strconv.ParseFloat(value, 64)
		return v, err == nil
	}
	d, err := time.ParseDuration(value)
	return d.Seconds(), err == nil
}

func (a Axis) checkValues() error {
	if len(a.Values) == 0 {
		return usage.Errorf("--vary %s has no values: list them, as in drop=0,0.1", a.Key)
	}
	seen := map[any]bool{}
	for _, value := range a.Values {
		var same any = value
		if v, ok := Number(value); ok {
			same = v
		}
		switch {
		case strings.TrimSpace(value) == "":
			return usage.Errorf("--vary %s has an empty value: remove it, or write %s for a fault that is left out", a.Key, Off)
		case !utf8.ValidString(value) || strings.ContainsFunc(value, unicode.IsControl):
			return usage.Errorf("--vary %s: %q is not one line of UTF-8 text", a.Key, value)
		case seen[same]:
			return usage.Errorf("--vary %s has the value %s twice: keep one", a.Key, value)
		}
		seen[same] = true
	}
	return nil
}
