// Package watchtest holds no code, only the tests that watch the built sim from outside,
// as users do: with a real Prometheus and a real browser, both on loopback.
package watchtest
