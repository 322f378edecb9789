package stream_test

import (
	"context"
	"math/big"
	"strings"
	"testing"

	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/stretchr/testify/require"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/block"
	"github.com/hlevm/hlevm/indexer/stream"
	"github.com/hlevm/hlevm/internal/testkit/chaingen"
	"github.com/hlevm/hlevm/internal/testkit/indextest"
)

const exchangeABI = `[{"type":"event","name":"Filled","inputs":[
	{"name":"_taker","type":"address","indexed":true}, {"name":"note","type":"string","indexed":true}, {"name":"tick","type":"int24","indexed":true},
	{"name":"orders","type":"tuple[]","components":[{"name":"size","type":"uint64"},{"name":"tags","type":"bytes4[2]"}]},
	{"name":"fee_paid","type":"int256"}, {"name":"memo","type":"string"}, {"name":"","type":"bool"}]},
	{"type":"event","name":"Twice","inputs":[]}, {"type":"event","name":"Twice","inputs":[{"name":"n","type":"uint8"}]}]`

type order struct {
	Size uint64
	Tags [2][4]byte
}

type filled struct {
	Taker  common.Address
	Note   common.Hash
	Tick   *big.Int
	Orders []order
	Fee    *big.Int `abi:"fee_paid"`
	Arg6   bool
	Raw    types.Log
}

func ignore[T any](context.Context, int, stream.Event, T) error { return nil }

func TestTypedHandlers(t *testing.T) {
	t.Parallel()
	parsed, err := abi.JSON(strings.NewReader(exchangeABI))
	require.NoError(t, err)
	want := filled{common.Address{7}, common.Hash{8}, big.NewInt(-5), []order{{1, [2][4]byte{{1}, {2}}}, {Size: 1 << 63}}, big.NewInt(-9), true, types.Log{}}
	data, err := parsed.Events["Filled"].Inputs.NonIndexed().Pack(want.Orders, want.Fee, "unread", true)
	require.NoError(t, err)
	topics, err := abi.MakeTopics([]any{want.Taker}, []any{want.Note}, []any{int32(-5)})
	require.NoError(t, err)
	log := block.Log{Address: root, Topics: []common.Hash{parsed.Events["Filled"].ID, topics[0][0], topics[1][0], topics[2][0]}, Data: data}
	chain := chaingen.Full(1, func(func(int) []byte) []block.Log { return []block.Log{log} })
	want.Raw = types.Log{Address: root, Topics: log.Topics, Data: data, BlockNumber: 1, BlockHash: chain[0].Hash, BlockTimestamp: chain[0].Header.Time, TxHash: chain[0].Txs[0].Hash()}

	project := &indexer.Project{Contracts: []indexer.Contract{{Name: "exchange", ABI: []byte(exchangeABI), Addresses: []common.Address{root}}}}
	h, err := stream.NewHandlers[int](project)
	require.NoError(t, err)
	var got []filled
	require.NoError(t, stream.On(h, "exchange", "Filled", func(_ context.Context, _ int, _ stream.Event, f filled) error {
		got = append(got, f)
		return nil
	}))
	run, handle := blocksOf(t, indextest.Memory(chain)), func(ctx context.Context, b *stream.Block) error { return h.Handle(ctx, 0, b) }
	_, err = run(stream.Config{Project: project}, handle)
	require.NoError(t, err)
	require.Equal(t, []filled{want}, got)
	_, err = run(stream.Config{}, handle)
	require.ErrorContains(t, err, "has no Project")
	other := &indexer.Project{Contracts: []indexer.Contract{project.Contracts[0]}}
	other.Contracts[0].Events = []string{"Twice"}
	_, err = run(stream.Config{Project: other}, handle)
	require.ErrorContains(t, err, "would never be called")

	require.NoError(t, stream.On(h, "exchange", "Twice(uint8)", ignore[struct{ N uint8 }]))
	for cause, err := range map[string]error{
		`no contract "exchang"`:                stream.On(h, "exchang", "Filled", ignore[filled]),
		"0 of the events":                      stream.On(h, "exchange", "Filed", ignore[filled]),
		"2 of the events":                      stream.On(h, "exchange", "Twice", ignore[struct{}]),
		"is not a struct":                      stream.On(h, "exchange", "Filled", ignore[*filled]),
		"Maker is no parameter":                stream.On(h, "exchange", "Filled", ignore[struct{ Maker common.Address }]),
		"FeePaid is of type int64":             stream.On(h, "exchange", "Filled", ignore[struct{ FeePaid int64 }]),
		"(string) needs common.Hash":           stream.On(h, "exchange", "Filled", ignore[struct{ Note string }]),
		"the parameter orders":                 stream.On(h, "exchange", "Filled", ignore[struct{ Orders []struct{ Size uint64 } }]),
		"Tick and TICK are both the parameter": stream.On(h, "exchange", "Filled", ignore[struct{ Tick, TICK *big.Int }]),
	} {
		require.ErrorContains(t, err, cause)
	}
}
