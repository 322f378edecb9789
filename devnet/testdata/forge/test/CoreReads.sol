// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

interface Cheats {
    function allowCheatcodes(address account) external;
    function etch(address target, bytes calldata code) external;
    function rpc(string calldata method, string calldata params) external returns (bytes memory);
    function toString(address value) external pure returns (string memory);
    function toString(bytes calldata value) external pure returns (string memory);
}

Cheats constant cheats = Cheats(address(uint160(uint256(keccak256("hevm cheat code")))));

/// Stands in for a read precompile in forge's own EVM, and asks the forked node.
contract CoreRead {
    fallback(bytes calldata input) external returns (bytes memory) {
        string memory to = cheats.toString(address(this));
        return cheats.rpc("eth_call", string.concat('[{"to":"', to, '","data":"', cheats.toString(input), '"},"latest"]'));
    }
}

function forwardCoreReads() {
    for (uint160 precompile = 0x800; precompile <= 0x814; precompile++) {
        cheats.etch(address(precompile), type(CoreRead).runtimeCode);
        cheats.allowCheatcodes(address(precompile));
    }
}
