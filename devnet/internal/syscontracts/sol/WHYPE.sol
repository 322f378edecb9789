// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

/// The devnet's WHYPE. Like the real one, it logs Deposit and Withdrawal in place of a
/// mint and a burn, lets a holder use transferFrom on their own tokens, and takes
/// transfers to the zero address. OpenZeppelin's ERC20 does none of these.
contract WHYPE {
    event Transfer(address indexed from, address indexed to, uint256 amount);
    event Approval(address indexed holder, address indexed spender, uint256 amount);
    event Deposit(address indexed holder, uint256 amount);
    event Withdrawal(address indexed holder, uint256 amount);

    string public constant name = "Wrapped HYPE";
    string public constant symbol = "WHYPE";
    uint8 public constant decimals = 18;

    mapping(address holder => uint256) public balanceOf;
    mapping(address holder => mapping(address spender => uint256)) public allowance;

    receive() external payable {
        deposit();
    }

    fallback() external payable {
        deposit();
    }

    function totalSupply() external view returns (uint256) {
        return address(this).balance;
    }

    function deposit() public payable {
        balanceOf[msg.sender] += msg.value;
        emit Deposit(msg.sender, msg.value);
    }

    /// The holder gets only 2,300 gas to take the HYPE with, as on the chain.
    function withdraw(uint256 amount) external {
        take(msg.sender, amount);
        (bool paid,) = msg.sender.call{value: amount, gas: amount == 0 ? 2300 : 0}("");
        require(paid, "WHYPE: the holder did not take the HYPE within 2,300 gas");
        emit Withdrawal(msg.sender, amount);
    }

    function approve(address spender, uint256 amount) external returns (bool) {
        allowance[msg.sender][spender] = amount;
        emit Approval(msg.sender, spender, amount);
        return true;
    }

    function transfer(address to, uint256 amount) external returns (bool) {
        move(msg.sender, to, amount);
        return true;
    }

    function transferFrom(address from, address to, uint256 amount) external returns (bool) {
        uint256 allowed = from == msg.sender ? type(uint256).max : allowance[from][msg.sender];
        if (allowed < type(uint256).max) {
            require(amount <= allowed, "WHYPE: the allowance is too small");
            allowance[from][msg.sender] = allowed - amount;
        }
        move(from, to, amount);
        return true;
    }

    function move(address from, address to, uint256 amount) private {
        take(from, amount);
        balanceOf[to] += amount;
        emit Transfer(from, to, amount);
    }

    function take(address from, uint256 amount) private {
        require(amount <= balanceOf[from], "WHYPE: the balance is too small");
        balanceOf[from] -= amount;
    }
}
