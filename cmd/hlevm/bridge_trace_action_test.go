package main

import (
	"regexp"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/bridge"
)

// TestTraceActions adds "keep-tx" for its scripts, which sets $TX to the txHash in the last JSON output.
func TestTraceActions(t *testing.T) {
	t.Parallel()
	commands, txHash := devnetCommands(), regexp.MustCompile(`"txHash": ?"(0x[0-9a-f]{64})"`)
	commands["keep-tx"] = func(ts *testscript.TestScript, _ bool, _ []string) {
		found := txHash.FindStringSubmatch(ts.ReadFile("stdout"))
		if found == nil {
			ts.Fatalf("the output has no txHash")
		}
		ts.Setenv("TX", found[1])
	}
	runScripts(t, "trace", devnetSetup, commands)
}

func TestBesideADepositOnlyTransfersDecideTheExitCode(t *testing.T) {
	deposit := bridge.Transfer{Way: bridge.ToCore, Status: bridge.Arrived}
	for effect, alone := range map[bridge.Effect]int{
		bridge.EffectSeen: exitDone, bridge.EffectNone: 1, bridge.EffectNotYet: exitPending, bridge.EffectNotSeen: exitPending, bridge.EffectUnclear: exitPending,
	} {
		order := bridge.Transfer{Way: bridge.CoreAction, Action: &bridge.Action{Effect: effect}}
		send := bridge.Transfer{Way: bridge.OnCore, Action: order.Action}
		require.Equal(t, alone, exitCode(actionsErr([]bridge.Transfer{order})), effect)
		require.Equal(t, exitDone, exitCode(actionsErr([]bridge.Transfer{deposit, order})), effect)
		require.Equal(t, alone, exitCode(actionsErr([]bridge.Transfer{deposit, send})), effect)
	}
}
