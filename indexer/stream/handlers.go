package stream

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/ethereum/go-ethereum/core/types"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/events"
	"github.com/hlevm/hlevm/indexer/internal/scope"
)

// Handlers call a typed function for each of a project's events. C is whatever those
// functions share for one block, such as a *sql.Tx.
type Handlers[C any] struct {
	scope   *scope.Scope
	chosen  [][]chosenEvent
	handled []chosenEvent
	byTable map[string][]func(context.Context, C, *Block, Event) error
}

// NewHandlers returns handlers for the project that the stream's Config has.
func NewHandlers[C any](project *indexer.Project) (*Handlers[C], error) {
	if project == nil {
		return nil, errors.New("handlers need a project")
	}
	s, chosen, err := compile(project)
	if err != nil {
		return nil, err
	}
	return &Handlers[C]{s, chosen, nil, map[string][]func(context.Context, C, *Block, Event) error{}}, nil
}

// On adds a function for one of a contract's events, which is given by its name or, if it
// is overloaded, by its signature. It fails unless the struct T fits the event.
//
// Each exported field of T takes the parameter of its name, or the one in its tag abi:"name".
// A parameter needs no field. The types are abigen's, so its event structs work as they are:
// *big.Int for an integer that is not of 8, 16, 32 or 64 bits, a struct for a tuple, and
// common.Hash for an indexed string, array or tuple.
func On[C, T any](h *Handlers[C], contract, event string, handle func(context.Context, C, Event, T) error) error {
	found, err := h.find(contract, event)
	if err != nil {
		return err
	}
	raw := -1
	binding, err := found.Bind(reflect.TypeFor[T](), func(f reflect.StructField) bool {
		if f.Type == reflect.TypeFor[types.Log]() {
			raw = f.Index[0]
		}
		return raw == f.Index[0]
	})
	if err != nil {
		return fmt.Errorf("the handler of %s's %s: %w", contract, event, err)
	}
	h.handled = append(h.handled, found)
	h.byTable[found.table] = append(h.byTable[found.table], func(ctx context.Context, shared C, b *Block, e Event) error {
		var values T
		out := reflect.ValueOf(&values).Elem()
		if err := binding.Fill(out, e.Topics, e.Data); err != nil {
			return err
		}
		if raw >= 0 {
			out.Field(raw).Set(reflect.ValueOf(types.Log{
				Address: e.Address, Topics: e.Topics, Data: e.Data, BlockNumber: e.Block, BlockHash: b.Hash, BlockTimestamp: e.Time,
				TxHash: e.TxHash, TxIndex: uint(e.At.Tx), Index: uint(e.At.Log),
			}))
		}
		return handle(ctx, shared, e, values)
	})
	return nil
}

func (h *Handlers[C]) find(contract, event string) (chosenEvent, error) {
	i := h.scope.Position(events.Identifier(contract))
	if i < 0 {
		return chosenEvent{}, fmt.Errorf("the project has no contract %q", contract)
	}
	var signatures []string
	found := slices.DeleteFunc(slices.Clone(h.chosen[i]), func(e chosenEvent) bool {
		signatures = append(signatures, e.Signature)
		return event != e.Name && strings.ReplaceAll(event, " ", "") != e.Signature
	})
	if len(found) != 1 {
		return chosenEvent{}, fmt.Errorf("%d of the events that the project chooses for %s are %q: name one of [%s]", len(found), contract, event, strings.Join(signatures, " "))
	}
	return found[0], nil
}

// Handle calls the functions for a block's events, in execution order, until one fails.
func (h *Handlers[C]) Handle(ctx context.Context, shared C, b *Block) error {
	if b.tables == nil {
		return errors.New("the stream's Config has no Project, so its blocks have no events")
	}
	for _, e := range h.handled {
		if b.tables[e.table] != e.Signature {
			return fmt.Errorf("the handler of %s would never be called: give the stream's Config the Project that the handlers have", e.Signature)
		}
	}
	for _, e := range b.Events {
		for _, handle := range h.byTable[e.table] {
			if err := handle(ctx, shared, b, e); err != nil {
				return fmt.Errorf("%s's %s in transaction %s: %w", e.Contract, e.Name, e.TxHash, err)
			}
		}
	}
	return nil
}
