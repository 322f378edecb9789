package main

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestCore(t *testing.T) {
	t.Parallel()
	runScripts(t, "core", devnetSetup, devnetCommands())
}

func TestInfoRequestTypesItsValues(t *testing.T) {
	request, err := infoRequest("x", []string{"n=-3", "id=007", "px=1.5", "on=true", "dex=", "coin=@107", `name="12"`, `req={"a":[1]}`, "eq=a=b"})
	require.NoError(t, err)
	require.Equal(t, `{"type":"x","n":-3,"id":"007","px":"1.5","on":true,"dex":"","coin":"@107","name":"12","req":{"a":[1]},"eq":"a=b"}`, string(request))
}

func TestIndentJSONEscapesWhatATerminalActsOn(t *testing.T) {
	reply := "{\"name\":\"猫\u009b2J\u202e\U000e0001\"}"
	require.Equal(t, "{\n  \"name\": \"猫\\u009b2J\\u202e\\udb40\\udc01\"\n}", indentJSON([]byte(reply)))
	require.JSONEq(t, reply, indentJSON([]byte(reply)))
}
