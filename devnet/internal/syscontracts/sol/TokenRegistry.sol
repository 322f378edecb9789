// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// Gives the index on Core of a linked contract, behind the interface that hyper-evm-lib calls.
///
/// The real registry knows a token once someone has called setTokenInfo. This one also finds
/// a link that nobody has registered, by asking Core about each token. Having the devnet
/// write to it at each link would change the state outside any block, which replay cannot follow.
contract TokenRegistry {
    error TokenNotFound(address evmContract);
    error NoEvmContract(uint32 index);

    address private constant TOKEN_INFO = address(0x80C);
    /// A read of an unknown token uses all the gas that it is given.
    uint256 private constant READ_GAS = 100_000;

    /// Each index is stored plus one, since 0 is USDC's.
    mapping(address evmContract => uint256) private stored;
    /// A search goes up from each of these indexes, until Core has no such token.
    uint32[] private starts;

    /// Core's USDC is linked to the deposit wallet, but callers ask for the ERC-20 too.
    constructor(address usdc) {
        stored[usdc] = 1;
    }

    function getTokenIndex(address evmContract) external view returns (uint32) {
        uint256 found = find(evmContract);
        if (found == 0) revert TokenNotFound(evmContract);
        return uint32(found - 1);
    }

    function hasTokenIndex(address evmContract) external view returns (bool) {
        return find(evmContract) != 0;
    }

    function getTokenAddress(uint32 index) public view returns (address) {
        (bool exists, address evmContract) = ask(index);
        require(exists, "Core has no token with this index");
        return evmContract;
    }

    function setTokenInfo(uint32 index) external {
        address evmContract = getTokenAddress(index);
        if (evmContract == address(0)) revert NoEvmContract(index);
        stored[evmContract] = uint256(index) + 1;
    }

    function batchSetTokenInfo(uint32 first, uint32 last) external {
        for (uint256 index = first; index <= last; ++index) {
            address evmContract = getTokenAddress(uint32(index));
            if (evmContract != address(0)) stored[evmContract] = index + 1;
        }
    }

    /// The devnet calls this for a token that a search would not reach.
    function searchFrom(uint32 index) external {
        require(msg.sender == address(this), "only the devnet may call this");
        starts.push(index);
    }

    function find(address wanted) private view returns (uint256 found) {
        found = stored[wanted];
        for (uint256 i; found == 0 && wanted != address(0) && i < starts.length; ++i) {
            for (uint256 index = starts[i]; index <= type(uint32).max; ++index) {
                (bool exists, address evmContract) = ask(uint32(index));
                if (!exists) break;
                if (evmContract == wanted) return index + 1;
            }
        }
    }

    function ask(uint32 index) private view returns (bool exists, address evmContract) {
        // With less gas the read would fail, and pass for the end of the list.
        require(gasleft() > READ_GAS + READ_GAS / 8, "too little gas to ask Core about a token");
        (bool ok, bytes memory reply) = TOKEN_INFO.staticcall{gas: READ_GAS}(abi.encode(index));
        if (!ok || reply.length == 0) return (false, address(0));
        // The reply is an offset and then a struct, whose fifth word is the linked contract.
        uint256[6] memory words = abi.decode(reply, (uint256[6]));
        return (true, address(uint160(words[5])));
    }
}
