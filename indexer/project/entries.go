package project

import (
	"context"
	"encoding/json"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/ethereum/go-ethereum/common"
	"github.com/pelletier/go-toml/v2/unstable"

	"github.com/hlevm/hlevm/indexer"
	"github.com/hlevm/hlevm/indexer/internal/scope"
	"github.com/hlevm/hlevm/internal/codec/artifact"
	"github.com/hlevm/hlevm/internal/codec/userfile"
	"github.com/hlevm/hlevm/network"
)

// maxABIFile leaves room for an artifact that includes its syntax tree.
const maxABIFile = 32 << 20

// project reads the contracts and accounts.
func (f *File) project(ctx context.Context, m *mistakes) *indexer.Project {
	p := new(indexer.Project)
	if n := f.root.fields["keep"]; n != nil {
		if p.KeepAll = n.text == "all"; !p.KeepAll && n.text != "project" {
			m.add(n.line, `keep must be "project" or "all", not %.40q`, n.text)
		}
	}
	contracts, files := f.root.fields["contract"].list(), map[string][]byte{}
	if len(contracts) > scope.MaxContracts {
		contracts = contracts[:scope.MaxContracts+1] // enough for Compile to refuse
	}
	for _, n := range contracts {
		c := indexer.Contract{
			Name: strings.TrimSpace(n.fields["name"].text), ABI: f.abi(ctx, m, n.fields["abi"], files), From: m.block(n.fields["from"]),
			Events: names(n.fields["events"]), Calls: names(n.fields["calls"]),
		}
		for _, item := range n.fields["address"].list() {
			c.Addresses = append(c.Addresses, m.address(item))
		}
		if factory := n.fields["factory"]; factory != nil {
			get := func(key string) string { return strings.TrimSpace(factory.fields[key].text) }
			c.Factory = &indexer.Factory{Contract: get("contract"), Event: get("event"), Parameter: get("parameter")}
			c.Factory.Creates = factory.fields["creates"] != nil && get("creates") == "true"
		}
		p.Contracts = append(p.Contracts, c)
	}
	var accounts []*node
	for _, n := range f.root.fields["account"].list() {
		from, addresses := m.block(n.fields["from"]), n.fields["address"].list()
		if len(addresses) == 0 {
			m.add(n.line, "the account has no address")
		}
		for _, item := range addresses {
			p.Accounts, accounts = append(p.Accounts, indexer.Account{Address: m.address(item), From: from}), append(accounts, item)
		}
	}
	if len(m.list) > 0 {
		return nil
	}
	_, err := scope.Compile(p)
	if e, ok := errors.AsType[*scope.Error](err); ok && e.Entry == "account" {
		m.add(accounts[e.Index].line, "%v", e.Err)
	} else if ok {
		m.add(contracts[e.Index].lineOf(e.Key, e.Item), "%v", e.Err)
	}
	return p
}

// names reads a list of events or calls. It returns nil only if the key is missing.
func names(n *node) []string {
	if n == nil {
		return nil
	}
	list := []string{}
	for _, item := range n.list() {
		switch {
		case item.kind != unstable.Bool:
			list = append(list, strings.TrimSpace(item.text))
		case item.text == "true":
			list = append(list, "*")
		}
	}
	return list
}

var isSignature = regexp.MustCompile(`^\s*(event|function|struct|error)\s.*[({]`).MatchString

// abi returns the ABI that a key gives, or that is in the file which it names. files has
// those that were read before.
func (f *File) abi(ctx context.Context, m *mistakes, n *node, files map[string][]byte) []byte {
	if n.kind == unstable.Array || isSignature(n.text) {
		items := n.list()
		signatures := make([]string, len(items))
		for i, item := range items {
			signatures[i] = item.text
		}
		abi, err := artifact.FromSignatures(signatures)
		if e, ok := errors.AsType[*artifact.SignatureError](err); ok {
			m.add(items[e.Index].line, "%v", e)
		}
		return abi
	}
	if text := []byte(n.text); json.Valid(text) && strings.ContainsAny(n.text, "[{") {
		return text
	}
	path := m.expand(n, &f.secrets)
	if path == "" || files[path] != nil {
		return files[path]
	}
	file, err := userfile.Read(ctx, f.beside(path), maxABIFile)
	if err == nil {
		files[path], err = artifact.ABI(file) // an artifact's bytecode is not kept
	}
	if err != nil {
		m.add(n.line, "the ABI %.200s: %s", n.text, f.Hide(err.Error()))
	}
	return files[path]
}

func (m *mistakes) address(n *node) common.Address {
	text := m.expand(n, nil)
	address, err := network.ParseAddress(text)
	switch {
	case text == "":
	case err != nil && strings.Contains(n.text, "${"):
		m.add(n.line, "%.60s does not give an address: want 0x and 40 hex digits, in one case or with the right checksum", n.text)
	case err != nil:
		m.add(n.line, "%v", err)
	case address == common.Address{}:
		m.add(n.line, "the zero address is nobody's")
	}
	return address
}

// block reads a block's number. In quotes it may come from the environment.
func (m *mistakes) block(n *node) uint64 {
	text := strings.TrimPrefix(m.expand(n, nil), "+")
	if text == "" {
		return 0
	}
	base := 10
	if n.kind == unstable.Integer || strings.HasPrefix(text, "0x") {
		base = 0
	}
	number, err := strconv.ParseUint(strings.ReplaceAll(text, "_", ""), base, 63)
	if err != nil {
		m.add(n.line, "from must be a block's number, such as 1_200_000, not %.40s", n.text)
	}
	return number
}
