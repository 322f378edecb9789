package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/urfave/cli/v2"

	"github.com/hlevm/hlevm/doctor"
	"github.com/hlevm/hlevm/network"
)

func TestDoctor(t *testing.T) {
	t.Parallel()
	runScripts(t, "doctor", devnetSetup, devnetCommands())
}

func TestDoctorNamesRealCommands(t *testing.T) {
	net := network.Devnet()
	net.RPC, net.API = nowhere, nowhere
	report, err := doctor.Run(t.Context(), net, doctor.Options{Sources: []string{t.TempDir()}})
	require.NoError(t, err)
	for _, line := range report.Lines {
		for _, affected := range line.Affects {
			level := commands()
			for word := range strings.FieldsSeq(affected) {
				i := slices.IndexFunc(level, func(c *cli.Command) bool { return c.Name == word })
				if !assert.GreaterOrEqual(t, i, 0, "%s affects %q, which is no command", line.Name, affected) {
					break
				}
				level = level[i].Subcommands
			}
		}
	}
}
