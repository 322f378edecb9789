package events

import (
	"fmt"
	"strconv"

	ethabi "github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"

	"github.com/hlevm/hlevm/internal/codec/abistruct"
)

// Arguments decodes the parameters for printing, from what follows a selector. Like
// DecodeCall, it ignores any bytes after them.
func (e *Event) Arguments(data []byte) (abistruct.Node, error) {
	items, _, err := e.readAll(data)
	object := abistruct.Node{Kind: abistruct.Object}
	for i, item := range items {
		object.Items = append(object.Items, named(e.Inputs[i], i, printable(e.Inputs[i], &e.types[i], item)))
	}
	return object, err
}

// LogArguments is Arguments for a log. Of an indexed value that has no fixed size, it gives the hash.
func (e *Event) LogArguments(topics []common.Hash, data []byte) (abistruct.Node, error) {
	object := abistruct.Node{Kind: abistruct.Object}
	if _, err := e.Decode(topics, data); err != nil { // so no read below can fail
		return object, err
	}
	unindexed, _, _ := e.readUnindexed(data)
	topics = e.indexed(topics)
	for i, input := range e.Inputs {
		var value abistruct.Node
		switch t := &e.types[i]; {
		case !input.Indexed:
			value, unindexed = printable(input, t, unindexed[0]), unindexed[1:]
		case isHashed(t):
			value, topics = abistruct.Node{Kind: abistruct.Word, Text: topics[0].Hex()}, topics[1:]
		default:
			n, _, _ := read(topics[0][:], t)
			value, topics = printable(input, t, n), topics[1:]
		}
		object.Items = append(object.Items, named(input, i, value))
	}
	return object, nil
}

func named(input Input, position int, n abistruct.Node) abistruct.Node {
	if n.Name = input.Name; !eventName.MatchString(n.Name) {
		n.Name = fmt.Sprint("arg", position)
	}
	return n
}

func printable(input Input, t *ethabi.Type, n node) abistruct.Node {
	switch t.T {
	case ethabi.TupleTy:
		object := abistruct.Node{Kind: abistruct.Object}
		for i, item := range n.items {
			object.Items = append(object.Items, named(input.Components[i], i, printable(input.Components[i], t.TupleElems[i], item)))
		}
		return object
	case ethabi.ArrayTy, ethabi.SliceTy:
		list := abistruct.Node{Kind: abistruct.List}
		for _, item := range n.items {
			list.Items = append(list.Items, printable(input, t.Elem, item))
		}
		return list
	case ethabi.StringTy:
		return abistruct.Node{Kind: abistruct.String, Text: string(n.bytes)}
	case ethabi.BoolTy:
		return abistruct.Node{Text: strconv.FormatBool(n.bytes[31] == 1)}
	case ethabi.IntTy, ethabi.UintTy:
		number := abistruct.Node{Text: integer(t, n.bytes).String()}
		if t.Size > 32 {
			number.Kind = abistruct.Word
		}
		return number
	}
	return abistruct.Node{Kind: abistruct.Word, Text: hexutil.Encode(n.bytes)}
}
