package record

import "fmt"

// A Timeline is timeline.json, in the Trace PerfettoEvent format.
type Timeline struct {
	Events []PerfettoEvent `json:"traceEvents"`
}

// An PerfettoEvent's times are microseconds.
type PerfettoEvent struct {
	Name     string         `json:"name"`
	Category string         `json:"cat,omitempty"`
	Phase    string         `json:"ph"`
	Time     float64        `json:"ts"`
	Duration float64        `json:"dur,omitempty"`
	Process  int            `json:"pid"`
	Thread   int            `json:"tid"`
	ID       int            `json:"id,omitempty"`
	Binding  string         `json:"bp,omitempty"`
	Args     map[string]any `json:"args,omitempty"`
}

// TraceEvents makes each method a process and each node a thread. A message is an arrow between
// two instants, on its sender's track and its receiver's.
func TraceEvents(spans Spans) Timeline {
	var t Timeline
	for k, m := range spans.Methods {
		t.Events = append(t.Events, PerfettoEvent{Name: "process_name", Phase: "M", Process: k + 1, Args: map[string]any{"name": m.Method}})
		add := func(node int, ns int64, e PerfettoEvent) {
			e.Process, e.Thread, e.Time = k+1, 1000*(k+1)+node, float64(ns)/1e3
			t.Events = append(t.Events, e)
		}
		for _, track := range m.Tracks {
			add(track.Node, 0, PerfettoEvent{Name: "thread_name", Phase: "M", Args: map[string]any{"name": "node " + track.Name}})
			for _, span := range track.Spans {
				e := PerfettoEvent{Name: string(span.Activity), Category: "node", Phase: "X", Duration: float64(span.End-span.Start) / 1e3}
				if span.For >= 0 {
					e.Args = map[string]any{"for node number": span.For}
				}
				add(track.Node, span.Start, e)
			}
		}
		for _, track := range m.Tracks {
			for _, message := range track.Messages {
				about := map[string]any{"from": track.Node, "to": message.To, "round": message.Round}
				if message.Lost {
					add(track.Node, message.Sent, PerfettoEvent{Name: "lost", Category: "message", Phase: "i", Args: about})
					continue
				}
				name, id := fmt.Sprint("round ", message.Round), len(t.Events)
				add(track.Node, message.Sent, PerfettoEvent{Name: "sent", Category: "message", Phase: "i", Args: about})
				add(track.Node, message.Sent, PerfettoEvent{Name: name, Category: "message", Phase: "s", ID: id})
				add(message.To, message.Arrival, PerfettoEvent{Name: "arrived", Category: "message", Phase: "i", Args: about})
				add(message.To, message.Arrival, PerfettoEvent{Name: name, Category: "message", Phase: "f", ID: id, Binding: "e"})
			}
		}
	}
	return t
}
