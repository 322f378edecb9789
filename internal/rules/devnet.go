package rules

// StateWasSet is the extra data of a devnet's block if a control has changed the EVM's
// state since the block before it. No block has that change, so a state that is
// replayed from the blocks lacks it.
const StateWasSet = "state was set"
