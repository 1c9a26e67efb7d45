// Package version names the build, so that a result can be traced to the code that made it.
package version

import (
	"runtime"
	"runtime/debug"
	"strings"
)

const module = "github.com/gossiplab/gossiplab"

// String returns the build's version and Go's, such as "v1.2.0 (go1.26.0)".
func String() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		info = &debug.BuildInfo{}
	}
	return of(info) + " (" + runtime.Version() + ")"
}

func of(info *debug.BuildInfo) string {
	// In a user's own main, the main module and its revision are theirs.
	for _, dep := range info.Deps {
		if dep.Path == module {
			if dep.Replace != nil {
				dep = dep.Replace
			}
			return named(dep.Version)
		}
	}
	version := named(info.Main.Version)
	var revision, dirty string
	for _, s := range info.Settings {
		switch {
		case s.Key == "vcs.revision":
			revision = s.Value[:min(len(s.Value), 12)]
		case s.Key == "vcs.modified" && s.Value == "true":
			dirty = "+dirty"
		}
	}
	if strings.Contains(version, revision) { // as in a pseudo-version
		return version
	}
	return strings.TrimSuffix(version, "+dirty") + " " + revision + dirty
}

func named(version string) string {
	if version == "" || version == "(devel)" {
		return "devel"
	}
	return version
}
