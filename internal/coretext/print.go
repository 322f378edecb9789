package coretext

import (
	"fmt"
	"io"

	"github.com/hlevm/hlevm/internal/codec/abistruct"
	"github.com/hlevm/hlevm/internal/codec/term"
)

// Print writes a lone value bare, an object as a row for each field, and each
// list of objects as a table of its own.
func Print(w io.Writer, node abistruct.Node) error {
	var rows [][]string
	var lists []abistruct.Node
	var walk func(node abistruct.Node, path string)
	walk = func(node abistruct.Node, path string) {
		switch {
		case node.Kind == abistruct.Object:
			for _, item := range node.Items {
				walk(item, join(path, item.Name))
			}
		case node.Kind == abistruct.List && len(node.Items) > 0 && node.Items[0].Kind == abistruct.Object:
			node.Name = path
			lists = append(lists, node)
		case path == "":
			rows = append(rows, []string{cell(node)})
		default:
			rows = append(rows, []string{path, cell(node)})
		}
	}
	walk(node, "")
	if err := term.Table(w, rows); err != nil {
		return err
	}
	for _, list := range lists {
		table := make([][]string, 1+len(list.Items))
		for _, column := range list.Items[0].Items {
			table[0] = append(table[0], column.Name)
		}
		for i, item := range list.Items {
			for _, column := range item.Items {
				table[1+i] = append(table[1+i], cell(column))
			}
		}
		if list.Name != "" {
			if _, err := fmt.Fprintf(w, "\n%s:\n", list.Name); err != nil {
				return err
			}
		}
		if err := term.Table(w, table); err != nil {
			return err
		}
	}
	return nil
}

func join(path, name string) string {
	if path == "" {
		return name
	}
	return path + "." + name
}

func cell(node abistruct.Node) string {
	switch {
	case node.Kind == abistruct.List && len(node.Items) == 0:
		return "none"
	case node.Kind == abistruct.String && node.Text != "":
		return node.Text
	}
	return node.String()
}
