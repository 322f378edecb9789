package project

// Traces reports whether the file asks for a provider's traces.
func (f *File) Traces() bool {
	n := f.root.fields["traces"]
	return n != nil && n.text == "true"
}
