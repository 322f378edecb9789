package machine

// StateWasSet is the extra data of a devnet's block if a control has changed the EVM's
// state since the block before it. No block has that change, so nobody can run this
// block again from the blocks alone.
const StateWasSet = "state was set"
