package wire

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/gossiplab/gossiplab/internal/numeric/stream"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// A loss decides which messages are lost. Its key names one direction of one link.
type loss struct {
	p     float64 // the share of messages lost
	again float64 // the chance that a retry is lost too
	lost  func(link stream.Key, round int64) bool

	inBursts bool
}

var losses = spec.NewTable[func(*spec.Spec) (loss, error)]("losses", "--drop", "kind of loss").
	Add(spec.Kind{
		Name: "independent", Doc: "each message is lost on its own; a bare probability such as 0.2 means this",
		Options: []spec.Option{{Name: "p", Doc: "the chance of a loss", Max: 1, Required: true}},
	}, func(s *spec.Spec) (loss, error) { return independentLoss(s.Float("p")), nil }).
	Add(spec.Kind{
		Name: "bursty", Doc: "each direction of a link goes down for a run of rounds (Gilbert's two-state chain)",
		Options: []spec.Option{
			{Name: "p", Doc: "the share of messages lost", Max: 1, Below: true, Required: true},
			{Name: "length", Doc: "the mean rounds in a burst", Min: 1, Max: 1000, Default: "5"},
		},
	}, func(s *spec.Spec) (loss, error) {
		p, leave := s.Float("p"), 1/s.Float("length")
		enter := leave * p / (1 - p)
		if enter > 1+1e-12 {
			return loss{}, usage.Errorf("bursty: bursts of %s rounds cannot add up to p=%s: give length=%.3g or more", s.Text("length"), s.Text("p"), p/(1-p))
		}
		return loss{p, 1 - leave, stream.NewChain(min(enter, 1), leave).Bad, true}, nil
	})

func independentLoss(p float64) loss {
	return loss{p, p, func(link stream.Key, round int64) bool { return link.At(round).Float() < p }, false}
}

// parseLoss reads the value of --drop and rewrites it in full.
func parseLoss(text *string) (loss, error) {
	given := strings.TrimSpace(*text)
	if given == "" {
		return loss{}, nil
	}
	if startsAsNumber(given) {
		value, err := spec.Option{Name: "--drop", Max: 1}.Check(given)
		if err != nil {
			return loss{}, err
		}
		*text = value
		p, _ := strconv.ParseFloat(value, 64)
		return independentLoss(p), nil
	}
	s, build, err := losses.Parse(given)
	var l loss
	if err == nil {
		*text = s.String()
		l, err = build(s)
	}
	if err != nil {
		return loss{}, fmt.Errorf("--drop: %w", err)
	}
	return l, nil
}
