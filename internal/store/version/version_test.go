package version

import (
	"runtime/debug"
	"testing"
)

func TestVersionOfEachKindOfBuild(t *testing.T) {
	stamp := func(modified string) []debug.BuildSetting {
		return []debug.BuildSetting{{Key: "vcs.revision", Value: "0123456789abcdef0123"}, {Key: "vcs.modified", Value: modified}}
	}
	for want, info := range map[string]debug.BuildInfo{
		"devel":                              {Main: debug.Module{Version: "(devel)"}},
		"v1.2.0":                             {Main: debug.Module{Version: "v1.2.0"}},
		"devel 0123456789ab":                 {Settings: stamp("false")},
		"v1.2.0 0123456789ab+dirty":          {Main: debug.Module{Version: "v1.2.0+dirty"}, Settings: stamp("true")},
		"v0.0.0-20260101000000-0123456789ab": {Main: debug.Module{Version: "v0.0.0-20260101000000-0123456789ab"}, Settings: stamp("false")},
		"v1.1.0":                             {Main: debug.Module{Version: "v9.0.0"}, Settings: stamp("true"), Deps: []*debug.Module{{Path: module, Version: "v1.1.0"}}},
	} {
		if got := of(&info); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
