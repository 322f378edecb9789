package api

import "context"

// list answers with the tables and their columns.
func (s *snapshot) list(context.Context) ([]byte, error) {
	type columnInfo struct {
		Name     string `json:"name"`
		Type     string `json:"type"`
		Nullable bool   `json:"nullable"`
		Indexed  bool   `json:"indexed"`
	}
	type tableInfo struct {
		Name    string       `json:"name"`
		Path    string       `json:"path"`
		Stream  string       `json:"stream,omitempty"`
		Key     []string     `json:"key"`
		Columns []columnInfo `json:"columns"`
	}
	reply := struct {
		Network string      `json:"network"`
		Head    uint64      `json:"head"`
		OpenAPI string      `json:"openapi"`
		Tables  []tableInfo `json:"tables"`
	}{Network: s.db.Network.Name, Head: s.head(), OpenAPI: documentPath}
	for _, r := range s.relations {
		t := tableInfo{Name: r.name, Path: r.path()}
		if r.block >= 0 {
			t.Stream = t.Path + "/stream"
		}
		for _, part := range r.key {
			t.Key = append(t.Key, r.columns[part.column].Name)
		}
		for i, c := range r.columns {
			t.Columns = append(t.Columns, columnInfo{c.Name, c.typeName(), c.Nullable, r.isIndexed(i)})
		}
		reply.Tables = append(reply.Tables, t)
	}
	return marshal(reply), nil
}
