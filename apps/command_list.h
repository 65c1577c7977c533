/* The commands, in the order that help lists them. HFV_COMMAND(x) names hfv_x_command.
 * Included once to declare them and once to list them, so it has no guard. */

/* On the air. */
HFV_COMMAND(demo)
HFV_COMMAND(tx)
HFV_COMMAND(rx)

/* Codecs. */
HFV_COMMAND(encode)
HFV_COMMAND(decode)

/* Simulation. */
HFV_COMMAND(channel)
HFV_COMMAND(sim)
HFV_COMMAND(sim_merge)
HFV_COMMAND(score)

/* Live. */
HFV_COMMAND(setup)
HFV_COMMAND(talk)
HFV_COMMAND(log)
HFV_COMMAND(devices)

/* Telemetry. */
HFV_COMMAND(irig_plan)
HFV_COMMAND(irig_insert)
HFV_COMMAND(irig_extract)
