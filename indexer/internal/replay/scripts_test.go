package replay_test

import (
	"math/big"
	"math/rand/v2"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/core/vm"
	"github.com/ethereum/go-ethereum/core/vm/program"
)

// scripted is a set of random contracts that call, pay, create, fail and destroy
// themselves. Each calls only those after it, so every transaction ends.
type scripted struct {
	random    *rand.Rand
	contracts []common.Address
	alloc     types.GenesisAlloc
}

func newScripted(seed uint64) *scripted {
	s := &scripted{random: rand.New(rand.NewPCG(seed, 7)), alloc: types.GenesisAlloc{}}
	for i := range 24 {
		s.contracts = append(s.contracts, common.Address{0xc0, 19: byte(i)})
	}
	for i, contract := range s.contracts {
		s.alloc[contract] = types.Account{Nonce: 1, Balance: big.NewInt(s.random.Int64N(200)), Code: s.script(i+1, 2, nil)}
	}
	return s
}

// target returns a contract from first on, or else an account without code.
func (s *scripted) target(first int) common.Address {
	if first >= len(s.contracts) || s.random.IntN(5) == 0 {
		return common.Address{0xe0, 19: byte(s.random.IntN(6))}
	}
	return s.contracts[first+s.random.IntN(len(s.contracts)-first)]
}

func (s *scripted) value() int { return s.random.IntN(3) * s.random.IntN(15) }

// creation returns the code that creates a contract.
func (s *scripted) creation(first, generations int) []byte {
	return s.script(first, generations, s.script(first, generations, nil))
}

// script returns random code, which returns output unless it ends in another way.
func (s *scripted) script(first, generations int, output []byte) []byte {
	p := program.New()
	call := func(op vm.OpCode) { p.Push(3).Op(vm.GAS, vm.DIV, op, vm.POP) }
	noData := func() *program.Program { return p.Push(0).Push(0).Push(0).Push(0) }
	for range s.random.IntN(5) {
		switch n := s.random.IntN(12); {
		case n < 4:
			noData().Push(s.value()).Push(s.target(first))
			call([]vm.OpCode{vm.CALL, vm.CALL, vm.CALL, vm.CALLCODE}[n])
		case n < 7:
			noData().Push(s.target(first))
			call([]vm.OpCode{vm.DELEGATECALL, vm.DELEGATECALL, vm.STATICCALL}[n-4])
		case n < 9 && generations > 0:
			code := s.creation(min(first+8, len(s.contracts)), generations-1)
			p.Mstore(code, 0)
			if n == 8 {
				p.Op(vm.NUMBER) // as a salt, so that it collides within a block
			}
			p.Push(len(code)).Push(0).Push(s.value() + n - 7).Op([]vm.OpCode{vm.CREATE, vm.CREATE2}[n-7])
			for range s.random.IntN(3) {
				noData().Push(s.value()).Op(vm.DUP6)
				call(vm.CALL)
			}
			p.Op(vm.POP)
		case n < 11:
			p.Op(vm.CALLVALUE).Push(s.random.IntN(2)).Op(vm.SSTORE)
		default:
			p.Op(vm.SELFBALANCE).Push(0).Push(0).Op(vm.LOG1)
		}
	}
	switch s.random.IntN(12) {
	case 0, 1:
		p.Op(vm.CALLVALUE).Push(0).Op(vm.MSTORE).Push(32).Push(0).Op(vm.REVERT)
	case 2:
		p.Op(vm.INVALID)
	case 3, 4:
		p.Selfdestruct(s.target(0))
	case 5:
		p.Op(vm.ADDRESS, vm.SELFDESTRUCT)
	default:
		p.ReturnData(output)
	}
	return p.Bytes()
}

// send returns a random transaction.
func (s *scripted) send() send {
	if s.random.IntN(6) == 0 {
		return send{value: int64(10 * s.value()), data: s.creation(0, 1)}
	}
	return send{to: new(s.target(0)), value: int64(10 * s.value())}
}
