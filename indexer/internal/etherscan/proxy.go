package etherscan

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"

	"github.com/holiman/uint256"
)

// proxied has the parameters of each JSON-RPC method, in their order there. "call" stands for
// an object of callFields.
var proxied = map[string][]string{
	"eth_blockNumber":                         nil,
	"eth_gasPrice":                            nil,
	"eth_getBlockByNumber":                    {"tag", "boolean"},
	"eth_getBlockTransactionCountByNumber":    {"tag"},
	"eth_getTransactionByBlockNumberAndIndex": {"tag", "index"},
	"eth_getTransactionByHash":                {"txhash"},
	"eth_getTransactionReceipt":               {"txhash"},
	"eth_getTransactionCount":                 {"address", "tag"},
	"eth_getCode":                             {"address", "tag"},
	"eth_getStorageAt":                        {"address", "position", "tag"},
	"eth_call":                                {"call", "tag"},
	"eth_estimateGas":                         {"call"},
	"eth_sendRawTransaction":                  {"hex"},
}

// callFields are the arguments of eth_call and eth_estimateGas.
type callFields struct {
	From                 string `json:"from,omitempty"`
	To                   string `json:"to,omitempty"`
	Data                 string `json:"data,omitempty"`
	Value                string `json:"value,omitempty"`
	Gas                  string `json:"gas,omitempty"`
	GasPrice             string `json:"gasPrice,omitempty"`
	MaxFeePerGas         string `json:"maxFeePerGas,omitempty"`
	MaxPriorityFeePerGas string `json:"maxPriorityFeePerGas,omitempty"`
}

func proxyActions() map[string]action {
	actions := map[string]action{}
	for method, names := range proxied {
		actions[method] = func(r *request, ctx context.Context) ([]byte, error) {
			params := make([]json.RawMessage, len(names))
			for i, name := range names {
				params[i] = r.argument(name)
			}
			if r.err != nil {
				return nil, r.err
			}
			return r.rpc(ctx, callOf(method, params...)), nil
		}
	}
	return actions
}

func (r *request) argument(name string) json.RawMessage {
	switch name {
	case "tag":
		return encode(cmp.Or(r.text(name), "latest"))
	case "boolean":
		return encode(r.oneOf(name, "false", "true") == "true")
	case "position":
		if slot, err := uint256.FromDecimal(r.text(name)); err == nil { // as ethers sends it
			return encode(slot.Hex())
		}
	case "call":
		if list := r.text("accessList"); list != "" && list != "[]" {
			r.fail("This path takes no accessList: send the call to /evm")
		}
		return encode(callFields{
			r.text("from"), r.text("to"), r.text("data"), r.text("value"), cmp.Or(r.text("gas"), r.text("gasLimit")),
			r.text("gasPrice"), r.text("maxFeePerGas"), r.text("maxPriorityFeePerGas"),
		})
	}
	r.need(name)
	return encode(r.text(name))
}

// encode is for strings and this package's own types, which always encode.
func encode[T any](value T) json.RawMessage {
	text, _ := json.Marshal(value)
	return text
}

func callOf(method string, params ...json.RawMessage) []byte {
	return fmt.Appendf(nil, `{"jsonrpc":"2.0","id":1,"method":%q,"params":%s}`, method, encode(params))
}

// ask returns the result of a JSON-RPC call.
func ask[T any](ctx context.Context, r *request, method string, params ...json.RawMessage) (none T, _ error) {
	var reply struct {
		Result *T
		Error  *struct{ Message string }
	}
	switch err := json.Unmarshal(r.rpc(ctx, callOf(method, params...)), &reply); {
	case reply.Error != nil:
		return none, &refusal{"not_indexed", "Error! " + method + ": " + reply.Error.Message}
	case err != nil || reply.Result == nil:
		return none, &refusal{"upstream", "Error! The upstream's answer to " + method + " cannot be read"}
	}
	return *reply.Result, nil
}
