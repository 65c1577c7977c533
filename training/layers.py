"""The layers that vocoder/neural/network.c runs, made quick to train on a processor."""

from __future__ import annotations

from typing import Any

import torch
from torch import Tensor, nn


class _Recurrence(torch.autograd.Function):
    """A GRU's loop, with all that does not need to be in it taken out: twice as fast."""

    @staticmethod
    def forward(ctx: Any, from_input: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
        (steps, clips, _), width = from_input.shape, weight.shape[1]
        states = from_input.new_zeros(steps + 1, clips, width)
        gates = from_input.new_empty(steps, clips, 2 * width)
        new, from_state = torch.empty_like(states[1:]), torch.empty_like(from_input)
        turned = weight.T.contiguous()
        for t, x in enumerate(from_input):
            h = torch.addmm(bias, states[t], turned, out=from_state[t])
            both = torch.add(x[:, :-width], h[:, :-width], out=gates[t]).sigmoid_()
            torch.addcmul(x[:, -width:], both[:, :width], h[:, -width:], out=new[t])
            new[t].mul_(2).sigmoid_().mul_(2).sub_(1)  # tanh, which is much slower itself.
            torch.lerp(new[t], states[t], both[:, width:], out=states[t + 1])
        ctx.save_for_backward(gates, new, from_state[..., -width:], states, weight)
        return states[1:]

    @staticmethod
    def backward(ctx: Any, *slopes: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        gates, new, h_new, states, weight = ctx.saved_tensors
        reset, keep = gates.chunk(2, -1)
        by_new = torch.ops.aten.tanh_backward(1 - keep, new)
        by_reset = torch.ops.aten.sigmoid_backward(by_new * h_new, reset)
        by_keep = torch.ops.aten.sigmoid_backward(states[:-1] - new, keep)
        by_state = torch.stack([by_reset, by_keep, by_new * reset], 2)
        total = slopes[0].clone(memory_format=torch.contiguous_format)
        for t in reversed(range(len(total))):
            by_state[t] *= total[t, :, None]
            if t > 0:
                total[t - 1].addcmul_(total[t], keep[t]).addmm_(by_state[t].flatten(1), weight)
        flat = by_state.flatten(2).flatten(0, 1)
        by_weight, by_bias = flat.T @ states[:-1].flatten(0, 1), flat.sum(0)
        torch.mul(by_new, total, out=by_state[:, :, 2])
        return by_state.flatten(2), by_weight, by_bias


def run_gru(layer: nn.GRU, x: Tensor) -> Tensor:
    if not (layer.training and torch.is_grad_enabled()):
        states: Tensor = layer(x)[0]
        return states
    from_input = nn.functional.linear(x, layer.weight_ih_l0, layer.bias_ih_l0)
    weight, bias = (p.to(from_input.dtype) for p in (layer.weight_hh_l0, layer.bias_hh_l0))
    states = _Recurrence.apply(from_input, weight, bias)
    return states


class Stack(nn.Module):
    """A dense layer, GRUs that each add to it, and two more dense ones, on [time, clip, value]."""

    def __init__(self, inputs: int, width: int, outputs: int, grus: int) -> None:
        super().__init__()
        self.enter = nn.Sequential(nn.Linear(inputs, width), nn.GELU())
        self.layers = nn.ModuleList(nn.GRU(width, width) for _ in range(grus))
        self.leave = nn.Sequential(nn.Linear(width, width), nn.GELU(), nn.Linear(width, outputs))

    def forward(self, x: Tensor) -> Tensor:
        with torch.autocast("cpu", torch.bfloat16, enabled=self.training):
            x = self.enter(x)
            for layer in self.layers:
                x = x + run_gru(layer, x)
            x = self.leave(x)
        return x.float()


class Optimiser:
    """Muon for the matrices and AdamW for the rest, at a rate that rises briefly and then falls."""

    def __init__(self, model: nn.Module, peak_rate: float, momentum: float = 0.95) -> None:
        self.parameters, self.peak_rate = list(model.parameters()), peak_rate
        matrices = [p for p in self.parameters if p.ndim == 2 and min(p.shape) > 1]
        others = [p for p in self.parameters if not any(p is matrix for matrix in matrices)]
        self.parts = [
            torch.optim.Muon(
                matrices, weight_decay=0.03, momentum=momentum, adjust_lr_fn="match_rms_adamw"
            ),
            torch.optim.AdamW(others, betas=(momentum, 0.98), weight_decay=0),
        ]

    def step(self, loss: Tensor, progress: float) -> None:
        """`progress` runs from 0 to 1 over the training."""
        for part in self.parts:
            part.zero_grad()
        loss.backward(inputs=self.parameters)
        if not nn.utils.clip_grad_norm_(self.parameters, 1).isfinite():
            return
        for part in self.parts:
            part.param_groups[0]["lr"] = self.peak_rate * min(0.05 + 60 * progress, 1.01 - progress)
            part.step()
