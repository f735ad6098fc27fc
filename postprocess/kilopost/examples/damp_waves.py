"""One automated car damps the waves on a ring, by driving at the mean speed of all."""

import numpy as np

import kilopost


def speeds_over(sim: kilopost.Simulation, seconds: float, automated: int | None = None) -> str:
    speeds, until = [], sim.time_s + seconds
    while sim.time_s < until:
        cars = sim.vehicle_array()
        speeds.append(cars["speed_m_s"])
        if automated is not None:
            (car,) = cars[cars["id"] == automated]
            aim = min(speeds[-1].mean(), car["leader_speed_m_s"] + car["gap_m"] / 5)
            aim += (car["gap_m"] - 8) / 60  # closes a long gap over a minute
            sim.order(automated, acceleration=np.clip(aim - car["speed_m_s"], -3, 1))
        sim.step()
    return f"{np.mean(speeds):.1f} m/s, standard deviation {np.std(speeds):.2f} m/s"


if __name__ == "__main__":
    with kilopost.Simulation(kilopost.example("control/ring")) as sim:
        sim.advance("4 min")
        print("human drivers:    ", speeds_over(sim, 60))
        speeds_over(sim, 240, automated=0)
        print("one automated car:", speeds_over(sim, 60, automated=0))
