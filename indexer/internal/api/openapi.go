package api

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/hlevm/hlevm/indexer/internal/apikeys"
	"github.com/hlevm/hlevm/indexer/internal/rows"
	"github.com/hlevm/hlevm/internal/version"
)

// These types are the parts of OpenAPI 3.0 that the document uses. More generators read 3.0 than 3.1.
type (
	schema struct {
		Ref         string            `json:"$ref,omitempty"`
		Type        string            `json:"type,omitempty"`
		Format      string            `json:"format,omitempty"`
		Description string            `json:"description,omitempty"`
		Pattern     string            `json:"pattern,omitempty"`
		Nullable    bool              `json:"nullable,omitempty"`
		Enum        []string          `json:"enum,omitempty"`
		Minimum     int               `json:"minimum,omitempty"`
		Maximum     int               `json:"maximum,omitempty"`
		MaxItems    int               `json:"maxItems,omitempty"`
		Items       *schema           `json:"items,omitempty"`
		Properties  map[string]schema `json:"properties,omitempty"`
		Required    []string          `json:"required,omitempty"`
	}
	parameter struct {
		Name        string `json:"name"`
		In          string `json:"in"`
		Description string `json:"description,omitempty"`
		Schema      schema `json:"schema"`
	}
	media struct {
		Schema schema `json:"schema"`
	}
	response struct {
		Description string           `json:"description"`
		Content     map[string]media `json:"content,omitempty"`
	}
	operation struct {
		ID         string              `json:"operationId"`
		Summary    string              `json:"summary"`
		Tags       []string            `json:"tags"`
		Parameters []parameter         `json:"parameters,omitempty"`
		Responses  map[string]response `json:"responses"`
	}
	pathItem struct {
		Get operation `json:"get"`
	}
	// words is an object whose values are all strings.
	words    map[string]string
	document struct {
		OpenAPI    string                `json:"openapi"`
		Info       words                 `json:"info"`
		Servers    []words               `json:"servers"`
		Security   []map[string][]string `json:"security,omitempty"`
		Paths      map[string]pathItem   `json:"paths"`
		Components struct {
			Schemas         map[string]schema `json:"schemas"`
			SecuritySchemes map[string]words  `json:"securitySchemes,omitempty"`
		} `json:"components"`
	}
)

var (
	anyString  = schema{Type: "string"}
	anyInteger = schema{Type: "integer", Format: "int64"}
	anyFlag    = schema{Type: "boolean"}
)

func named(name string) schema  { return schema{Ref: "#/components/schemas/" + name} }
func listOf(item schema) schema { return schema{Type: "array", Items: &item} }

func (s schema) saying(description string) schema {
	s.Description = description
	return s
}

// object returns the schema of an object that has all of its properties but some optional ones.
func object(properties map[string]schema, optional ...string) schema {
	required := slices.DeleteFunc(slices.Sorted(maps.Keys(properties)), func(name string) bool { return slices.Contains(optional, name) })
	return schema{Type: "object", Properties: properties, Required: required}
}

func responses(description, mediaType string, body schema) map[string]response {
	return map[string]response{
		"200":     {description, map[string]media{mediaType: {body}}},
		"default": {"Why the request was refused", map[string]media{"application/json": {named("Problem")}}},
	}
}

// document answers with the OpenAPI document of the tables that the index has now.
func (s *snapshot) document(context.Context) ([]byte, error) {
	d := document{OpenAPI: "3.0.3", Servers: []words{{"url": "/"}}, Paths: map[string]pathItem{}, Info: words{
		"title": "hlevm index of " + s.db.Network.Name, "version": version.String(),
		"description": "The tables of an index of HyperEVM. Amounts are exact decimal strings. Only a page without next is the last, and an answer is whole only if each page's coverage is complete.",
	}}
	d.Components.Schemas = sharedSchemas()
	if s.options.NeedsKey {
		d.Security = []map[string][]string{{"bearer": {}}, {"parameter": {}}}
		d.Components.SecuritySchemes = map[string]words{
			"bearer": {"type": "http", "scheme": "bearer"}, "parameter": {"type": "apiKey", "in": "query", "name": apikeys.Parameter},
		}
	}
	d.Paths[tablesPath] = pathItem{operation{ID: "tables", Summary: "The tables and their columns", Tags: []string{"index"}, Responses: responses("The tables", "application/json", named("Tables"))}}
	for _, r := range s.relations {
		d.add(r)
	}
	return marshal(d), nil
}

func sharedSchemas() map[string]schema {
	return map[string]schema{
		"Problem": object(map[string]schema{"error": object(map[string]schema{"code": anyString, "message": anyString})}),
		"Range":   object(map[string]schema{"first": anyInteger, "last": anyInteger}),
		"Lack": object(map[string]schema{
			"code": anyString, "message": anyString, "blocks": listOf(named("Range")).saying("The first 100 ranges"), "count": anyInteger.saying("The blocks in all ranges"),
		}, "blocks", "count"),
		"Coverage": object(map[string]schema{
			"complete": anyFlag.saying("Nothing that was asked for is missing, up to head"), "head": anyInteger,
			"blocks": listOf(named("Range")).saying("The first 100 ranges of stored blocks that were asked about"), "lacks": listOf(named("Lack")),
		}, "blocks"),
		"Tables": object(map[string]schema{
			"network": anyString, "head": anyInteger, "openapi": anyString, "tables": listOf(object(map[string]schema{
				"name": anyString, "path": anyString, "stream": anyString, "key": listOf(anyString),
				"columns": listOf(object(map[string]schema{"name": anyString, "type": anyString, "nullable": anyFlag, "indexed": anyFlag})),
			}, "stream")),
		}),
	}
}

func (c column) schema() schema {
	switch {
	case c.Type == rows.Amount || c.wide:
		return schema{Type: "string", Pattern: `^-?\d+$`}
	case c.Type == rows.Blob:
		return schema{Type: "string", Pattern: `^0x[0-9a-fA-F]*$`}
	case c.Type == rows.Int:
		return anyInteger
	}
	return anyString
}

func (d *document) add(r *relation) {
	columns, orders := map[string]schema{}, []string{"asc", "desc"}
	for _, c := range r.columns {
		s := c.schema()
		s.Nullable = c.Nullable
		columns[c.Name], orders = s, append(orders, c.Name+".asc", c.Name+".desc")
	}
	d.Components.Schemas[r.name+"_row"] = object(columns)
	d.Components.Schemas[r.name+"_page"] = object(map[string]schema{
		"rows": listOf(named(r.name + "_row")), "coverage": named("Coverage"),
		"next":  anyString.saying("The path of the next page; absent on the last"),
		"after": anyString.saying("The parameter after of the next page; absent on the last"),
	}, "next", "after")
	filters := r.filterParameters()
	d.Paths[r.path()] = pathItem{operation{
		ID: "list_" + r.name, Summary: "A page of " + r.name, Tags: []string{"tables"}, Responses: responses("A page", "application/json", named(r.name+"_page")),
		Parameters: append([]parameter{
			{"limit", "query", "The most rows; 100 by default", schema{Type: "integer", Minimum: 1, Maximum: maxLimit}},
			{"order", "query", "The key's order by default", schema{Type: "string", Enum: orders}},
			{"after", "query", "The after of the page before", anyString},
			{"scan", "query", "Give short pages rather than refuse filters that no index serves", anyFlag},
			{"strict", "query", "Refuse an answer whose coverage is not complete", anyFlag},
		}, filters...),
	}}
	if r.block < 0 {
		return
	}
	stream := responses("Server-sent events: a message has a "+r.name+"_row, and the others are coverage, revised, end and error", eventStream, anyString)
	stream["204"] = response{Description: "The stream has ended"}
	d.Paths[r.path()+"/stream"] = pathItem{operation{
		ID: "stream_" + r.name, Summary: "New rows of " + r.name, Tags: []string{"streams"}, Responses: stream,
		Parameters: append([]parameter{
			{"Last-Event-ID", "header", "The id of the last event that was received", anyString},
			{"after", "query", "Last-Event-ID, for a client that cannot set it", anyString},
			{"wait", "query", "If false, a block is sent as soon as it is stored", anyFlag},
		}, filters...),
	}}
}

func (r *relation) filterParameters() (list []parameter) {
	add := func(name string, op operator, description string, s schema) {
		if op != equal || slices.Contains(settings, name) {
			name += "." + string(op)
		}
		list = append(list, parameter{name, "query", description, s})
	}
	values := func(c column) schema {
		s := listOf(c.schema())
		s.MaxItems = maxValues
		return s
	}
	for i, c := range r.columns {
		if r.isIndexed(i) {
			add(c.Name, equal, "Any of these; indexed", values(c))
		} else {
			add(c.Name, equal, "Any of these", values(c))
		}
		add(c.Name, notEqual, "", values(c))
		for _, op := range []operator{above, atLeast, below, atMost} {
			if c.Type == rows.Int || c.Type == rows.Amount || i == r.key[0].column {
				add(c.Name, op, "", c.schema())
			}
		}
		if c.Nullable {
			add(c.Name, isNull, "", anyFlag)
		}
	}
	for _, pair := range [][]string{{"from_address", "to_address"}, {"from", "to"}} {
		if from, to := r.position(pair[0]), r.position(pair[1]); from >= 0 && to >= 0 && r.columns[from].Type == r.columns[to].Type {
			add(strings.Join(pair, either), equal, "Any of these, in either column", values(r.columns[from]))
		}
	}
	return list
}
