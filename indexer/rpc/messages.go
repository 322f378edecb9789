package rpc

import (
	"fmt"

	"github.com/go-faster/jx"

	"github.com/hlevm/hlevm/indexer/internal/jsonscan"
)

// This file writes JSON-RPC requests, and splits their replies into answers.

// encode writes a lone call without a batch, which some endpoints do not take.
func encode(calls []*call) []byte {
	var body []byte
	for id, c := range calls {
		body = fmt.Appendf(body, `,{"jsonrpc":"2.0","id":%d,"method":%q,"params":[%s]}`, id, c.method, c.params)
	}
	if len(calls) == 1 {
		return body[1:]
	}
	body[0] = '['
	return append(body, ']')
}

// decode hands each call its answer. They can come in any order.
func decode(reply []byte, calls []*call) error {
	for _, c := range calls {
		c.result, c.err = nil, errNoAnswer
	}
	var refusal error // of the request as a whole
	s := jsonscan.New(reply)
	whole := s.Peek() == '{' && len(calls) > 1
	each := func() error {
		id, answer, err := decodeAnswer(&s)
		if whole || id < 0 || id >= len(calls) || len(calls) > 1 && refusesBatch(answer.err) {
			refusal = answer.err
		} else {
			calls[id].result, calls[id].err = answer.result, answer.err
		}
		return err
	}
	var err error
	if s.Peek() == '[' {
		err = s.List(each)
	} else {
		err = each()
	}
	if err != nil {
		return fmt.Errorf("the reply is not JSON-RPC: %w", err)
	}
	return refusal
}

func decodeAnswer(s *jsonscan.Scanner) (id int, answer call, err error) {
	id, answer.err = -1, errNull
	err = s.Object(func(key []byte) (err error) {
		if s.Peek() == 'n' {
			return s.Skip()
		}
		switch string(key) {
		case "result":
			answer.result, err = s.Raw()
			answer.err = nil
			return err
		case "id":
			id, err = jx.DecodeBytes(s.Rest()).Int()
		case "error":
			answer.err, err = decodeError(jx.DecodeBytes(s.Rest()))
		}
		if err != nil {
			return err
		}
		return s.Skip()
	})
	return id, answer, err
}

func decodeError(d *jx.Decoder) (e *callError, err error) {
	e = &callError{}
	if d.Next() == jx.String {
		e.message, err = d.Str()
		return e, err
	}
	return e, d.ObjBytes(func(d *jx.Decoder, key []byte) (err error) {
		switch string(key) {
		case "code":
			e.code, err = d.Int()
		case "message":
			e.message, err = d.Str()
		default:
			err = d.Skip()
		}
		return err
	})
}
