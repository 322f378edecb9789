package machine_test

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/state"
	"github.com/ethereum/go-ethereum/core/tracing"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/internal/machine"
)

// Watch rests on the order in which geth asks the state, which an upgrade could change.
func TestWatchSeesEveryFrameFromTheFastLoop(t *testing.T) {
	top, failing, quiet := common.Address{0xa}, common.Address{0xb}, common.Address{0xc}
	create := func(p *program.Program, value int, code *program.Program) {
		p.Mstore(code.Bytes(), 0).Push(1).Push(code.Size()).Push(0).Push(value).Op(vm.CREATE2, vm.POP)
	}
	p := program.New()
	create(p, 0, program.New().ReturnData([]byte{0}))
	create(p, 0, program.New().Op(vm.STOP))
	create(p, 1, program.New().Op(vm.STOP)) // it cannot pay
	p.Call(nil, quiet, 0, 0, 0, 0, 0).Call(nil, quiet, 1, 0, 0, 0, 0).StaticCall(nil, failing, 0, 0, 0, 0)
	p.CallCode(nil, quiet, 0, 0, 0, 0, 0).DelegateCall(nil, failing, 0, 0, 0, 0).Call(nil, quiet, 0, 0, 0, 0, 0).Selfdestruct(quiet)

	run := func(watch bool) (events []string, opcodes int) {
		s, err := state.New(types.EmptyRootHash, state.NewDatabaseForTesting())
		require.NoError(t, err)
		s.SetCode(top, p.Bytes(), tracing.CodeChangeUnspecified)
		s.SetCode(failing, program.New().Push(0).Push(0).Op(vm.REVERT).Bytes(), tracing.CodeChangeUnspecified)
		s.SetCode(quiet, []byte{byte(vm.STOP)}, tracing.CodeChangeUnspecified)
		hooks := &tracing.Hooks{
			OnOpcode: func(uint64, byte, uint64, uint64, tracing.OpContext, []byte, int, error) { opcodes++ },
			OnEnter: func(depth int, op byte, from, to common.Address, _ []byte, gas uint64, value *big.Int) {
				events = append(events, fmt.Sprint(depth, vm.OpCode(op), from, to, gas, value))
			},
			OnExit: func(depth int, output []byte, _ uint64, err error, _ bool) {
				if err != nil || len(output) > 0 {
					events = append(events, fmt.Sprintf("%d %x %v", depth, output, err))
				}
			},
		}
		m := machine.New(machine.Env{ChainID: 999, Header: block.NewHeader(1, common.Hash{}, 1, 1e7, common.Big1), Hooks: hooks}, s)
		if watch {
			m.Watch(s, s, hooks)
		}
		result, err := m.Call(machine.Call{To: &top, Gas: 1e6})
		require.NoError(t, err)
		require.NoError(t, result.Err)
		return events, opcodes
	}
	want, opcodes := run(false)
	require.Len(t, want, 11+5)
	require.Positive(t, opcodes)
	got, opcodes := run(true)
	require.Equal(t, want, got)
	require.Zero(t, opcodes, "only the slow loop reports opcodes")
}
