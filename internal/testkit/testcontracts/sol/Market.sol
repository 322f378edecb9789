// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {ERC20, IERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {ReentrancyGuard} from "@openzeppelin/contracts/utils/ReentrancyGuard.sol";

// These contracts behave well. They are the load on which replay's speed is measured.

/// An ERC-20 whose holders have all approved its creator.
contract MarketToken is ERC20("Market", "MKT") {
    address private immutable MARKET = msg.sender;

    function allowance(address owner, address spender) public view override returns (uint256) {
        return Math.max(super.allowance(owner, spender), spender == MARKET ? type(uint256).max : 0);
    }

    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }
}

/// A pool of two tokens that holds their product constant, less a fee of 0.3%.
contract MarketPool is ReentrancyGuard {
    using SafeERC20 for IERC20;

    IERC20 private immutable FIRST;
    IERC20 private immutable SECOND;
    uint112 private firstReserve;
    uint112 private secondReserve;
    uint32 private updated;
    uint256 public priceSum;

    event Sync(uint112 first, uint112 second);
    event Swap(address indexed caller, address indexed to, uint256 paid, uint256 bought);

    constructor(IERC20 first, IERC20 second) {
        (FIRST, SECOND) = (first, second);
    }

    /// Sells what has been paid in of a token.
    function swap(IERC20 sold, address to) external nonReentrant returns (uint256 bought) {
        (uint256 has, uint256 gives, IERC20 other) =
            address(sold) == address(FIRST) ? (firstReserve, secondReserve, SECOND) : (secondReserve, firstReserve, FIRST);
        uint256 paid = sold.balanceOf(address(this)) - has;
        bought = Math.mulDiv(paid * 997, gives, has * 1000 + paid * 997);
        other.safeTransfer(to, bought);
        sync();
        emit Swap(msg.sender, to, paid, bought);
    }

    function sync() public {
        if (updated != 0 && updated != block.timestamp) {
            priceSum += Math.mulDiv(secondReserve, 1 << 96, firstReserve) * (block.timestamp - updated);
        }
        firstReserve = uint112(FIRST.balanceOf(address(this)));
        secondReserve = uint112(SECOND.balanceOf(address(this)));
        updated = uint32(block.timestamp);
        emit Sync(firstReserve, secondReserve);
    }
}

/// An account that a user has made.
contract MarketWallet {
    address public owner;

    constructor(address first) payable {
        owner = first;
    }

    function execute(address to, uint256 value, bytes calldata data) external returns (bytes memory) {
        require(msg.sender == owner, "not the owner");
        return Address.functionCallWithValue(to, data, value);
    }
}

/// Four tokens in a ring of pools, a router over them, a lender that prices them on
/// Core, and a maker of wallets.
contract Market {
    using SafeERC20 for IERC20;

    uint256 private constant TOKENS = 4;
    IERC20[TOKENS] public tokens;
    /// Pool i trades token i and the next.
    MarketPool[TOKENS] private pools;
    uint256 private totalValue;
    uint256 private wallets;

    event Deposit(address indexed user, uint256 amount, uint256 value);
    event Opened(address indexed owner, MarketWallet wallet);

    constructor() payable {
        for (uint256 i; i < TOKENS; i++) {
            tokens[i] = new MarketToken();
        }
        for (uint256 i; i < TOKENS; i++) {
            (IERC20 first, IERC20 second) = (tokens[i], tokens[(i + 1) % TOKENS]);
            pools[i] = new MarketPool(first, second);
            MarketToken(address(first)).mint(address(pools[i]), 1e28);
            MarketToken(address(second)).mint(address(pools[i]), 1e28);
            pools[i].sync();
        }
    }

    /// Sells a token through some pools of the ring.
    function swap(uint256 token, uint256 hops, uint256 amount, uint256 least) external {
        require(route(token, hops, amount, msg.sender) >= least, "too little");
    }

    /// Sells a token, and pays what it bought in HYPE.
    function swapForHype(uint256 token, uint256 hops, uint256 amount) external {
        Address.sendValue(payable(msg.sender), route(token, hops, amount, address(this)));
    }

    /// Takes a token, and values all that the market holds at Core's oracle prices.
    function deposit(uint256 token, uint256 amount) external {
        tokens[token].safeTransferFrom(msg.sender, address(this), amount);
        uint256 value;
        for (uint256 i; i < TOKENS; i++) {
            (bool ok, bytes memory price) = address(0x807).staticcall(abi.encode(i));
            require(ok, "the precompile failed");
            value += Math.mulDiv(tokens[i].balanceOf(address(this)), abi.decode(price, (uint64)), 1e6);
        }
        totalValue = value;
        emit Deposit(msg.sender, amount, value);
    }

    function newWallet() external payable {
        emit Opened(msg.sender, new MarketWallet{value: msg.value, salt: bytes32(wallets++)}(msg.sender));
    }

    function route(uint256 token, uint256 hops, uint256 amount, address to) private returns (uint256) {
        tokens[token].safeTransferFrom(msg.sender, address(pools[token]), amount);
        for (; hops > 0; hops--) {
            uint256 next = (token + 1) % TOKENS;
            amount = pools[token].swap(tokens[token], hops == 1 ? to : address(pools[next]));
            token = next;
        }
        return amount;
    }
}
