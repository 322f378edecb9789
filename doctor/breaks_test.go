package doctor

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/internal/testkit/testenv"
	"github.com/hlevm/hlevm/network"
)

// breakage breaks one assumption. Every check needs at least one.
type breakage struct {
	check, name string
	apply       func(*world)
	// says is part of the failed line's detail.
	says string
	// also are the other checks that may fail with it.
	also []string
}

func breakages() []breakage {
	return slices.Concat(endpointBreakages(), coreBreakages(), socketBreakages(), sourceBreakages())
}

func TestEveryCheckHasABreakage(t *testing.T) {
	for _, lane := range [][]check{coreChecks(), transferChecks(), sourceChecks()} {
		var before []string
		for _, c := range slices.Concat(endpointChecks(), lane) {
			assert.Subset(t, before, c.needs, "%s needs a check that is not before it in its lane", c.name)
			before = append(before, c.name)
		}
	}
	var names []string
	for _, c := range checks() {
		assert.True(t, slices.ContainsFunc(breakages(), func(b breakage) bool { return b.check == c.name }), "no row breaks %s", c.name)
		assert.NotEmpty(t, c.affects, c.name)
		assert.NotContains(t, names, c.name)
		names = append(names, c.name)
	}
}

func TestPassesOnTheDevnet(t *testing.T) {
	w := newWorld(t)
	report := w.examine()
	for _, line := range report.Lines {
		t.Log(line.Name, line.Source, line.Detail)
		assert.Equal(t, OK, line.Status, "%s: %s", line.Name, line.Detail)
	}
	usage := w.Usage()
	t.Log(usage)
	assert.Equal(t, usage.RPCRequests, report.RPCRequests)
	assert.Equal(t, usage.APIWeight, report.APIWeight)
	assert.LessOrEqual(t, usage.RPCRequests, network.RPCRequestsPerMinute*2/3)
	assert.LessOrEqual(t, usage.APIWeight, maxWeight)
	for method := range usage.Calls {
		assert.NotContains(t, strings.ToLower(method), "send")
	}
}

func TestBreakages(t *testing.T) {
	for _, b := range testenv.OnePer(breakages(), func(b breakage) string { return b.check }) {
		t.Run(b.check+"/"+b.name, func(t *testing.T) {
			w := newWorld(t)
			b.apply(w)
			report := w.examine()
			line := lineOf(t, report, b.check)
			require.Equal(t, Failed, line.Status, line.Detail)
			assert.Contains(t, line.Detail, b.says)
			for _, other := range report.Lines {
				disagrees := other.Name == "socket" && w.onInfo != nil // a ledger that was changed on /info alone
				if other.Name != b.check && !disagrees && !slices.Contains(b.also, other.Name) {
					assert.NotEqual(t, Failed, other.Status, "%s: %s", other.Name, other.Detail)
				}
				assert.True(t, other.Status == OK || other.Advice != "", "%s has no advice", other.Name)
			}
		})
	}
}
