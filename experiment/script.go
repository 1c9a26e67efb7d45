package experiment

import (
	"github.com/gossiplab/gossiplab/internal/script"
	"github.com/gossiplab/gossiplab/internal/settings/spec"
	"github.com/gossiplab/gossiplab/internal/settings/usage"
)

// scriptCopy is where the output folder keeps the method's script, or empty if it has none. The name changes
// with the script's content.
func (m *method) scriptCopy() string {
	file := spec.ScriptOf(m.Given)
	if file == nil {
		return ""
	}
	return script.CopyName(m.Given.Name, file.Source)
}

// identity is the method's SPEC, in which a script counts by its content and not by its folder.
func (m *method) identity() string {
	if name := m.scriptCopy(); name != "" {
		return spec.Rename(m.spec(), name)
	}
	return m.spec()
}

// keepScripts names the scripts' copies in the result, and writes them if the run has a folder.
func (s *setup) keepScripts(result *Result) error {
	for _, m := range s.methods {
		file := spec.ScriptOf(m.Given)
		if file == nil {
			continue
		}
		if result.Scripts == nil {
			result.Scripts = map[string]string{}
		}
		result.Scripts[m.Label] = m.scriptCopy()
		if s.folder == nil {
			continue
		}
		if err := script.Keep(s.config.Out, m.Given.Name, file.Source); err != nil {
			return err
		}
	}
	return nil
}

// checkScripts refuses to resume with other scripts than the summary has.
func (s *setup) checkScripts(oldSummary *Result) error {
	for _, m := range s.methods {
		if kept := oldSummary.Scripts[m.Label]; kept != "" && kept != m.scriptCopy() {
			return usage.Errorf("cannot resume: the script %s has changed since the run began; restore it from %s, or start a new run", m.Given.Name, s.folder.Path(kept))
		}
	}
	return nil
}
