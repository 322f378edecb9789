package evm

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// A node's reply is decoded or refused, and never causes a panic.
func FuzzReply(f *testing.F) {
	const hash = `"0x0000000000000000000000000000000000000000000000000000000000000001"`
	f.Add([]byte(`{"hash":` + hash + `,"from":"0x2222222222222222222222222222222222222222","nonce":"0x1","gas":"0x1","value":"0x1","input":"0x"}`))
	f.Add([]byte(`{"hash":` + hash + `,"number":"0x1","timestamp":"0x1","gasLimit":"0x1"}`))
	f.Add(append([]byte{0x08, 0xc3, 0x79, 0xa0, 35: 0x20, 67: 2, 'n', 'o'}, make([]byte, 30)...))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = parseBlock(data)
		if tx, err := parseTransaction(data); err == nil {
			require.GreaterOrEqual(t, tx.Value.Sign(), 0)
		}
		require.NotEmpty(t, newRevertError(data, &RPCError{Code: 3, Message: "execution reverted"}).Error())
	})
}
