package main

import (
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/urfave/cli/v2"
)

// eachCommand visits hlevm itself and every command below it.
func eachCommand(app *cli.App, path []string, visit func(commandLine)) {
	line := split(app, path)
	visit(line)
	for _, name := range commandNames(line.children) {
		eachCommand(app, append(slices.Clone(path), name), visit)
	}
}

func TestHelpIsShortAndNamesEachValue(t *testing.T) {
	t.Parallel()
	app := newApp()
	eachCommand(app, nil, func(line commandLine) {
		name, page := line.name(app), help(app, line)
		assert.Less(t, strings.Count(page, "\n"), 100, name)
		for text := range strings.Lines(page) {
			assert.LessOrEqual(t, utf8.RuneCountInString(text), helpWidth+1, "%s: %s", name, text)
		}
		for _, c := range line.children {
			assert.True(t, c.Hidden || strings.Contains(page, " "+c.Usage+"\n"), "%s: %s needs a summary that fits one line", name, c.Name)
		}
		if line.command == nil {
			return
		}
		for _, f := range line.command.Flags {
			flag := f.(cli.DocGenerationFlag)
			assert.Equal(t, flag.TakesValue(), placeholder.MatchString(flag.GetUsage()), "%s --%s", name, f.Names()[0])
		}
	})
}

func TestExamplesUseRealCommandsAndFlags(t *testing.T) {
	t.Parallel()
	app, example := newApp(), regexp.MustCompile(`(?m)^  (?:\w+=\S+ )?hlevm ([^#\n]*)`)
	texts := "  " + strings.Join(demoNext, "\n  ") + "\n"
	eachCommand(app, nil, func(line commandLine) { texts += help(app, line) })
	examples := example.FindAllStringSubmatch(texts, -1)
	require.Greater(t, len(examples), 50)
	for _, found := range examples {
		line := split(app, strings.Fields(found[1]))
		if !assert.Empty(t, line.children, "%s names no command", found[0]) {
			continue
		}
		for _, word := range line.flags {
			if isFlag(word) {
				assert.NotNil(t, line.find(app, strings.TrimLeft(word, "-")), "%s: %s", found[0], word)
			}
		}
	}
}
