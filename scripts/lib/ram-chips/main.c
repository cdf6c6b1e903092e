// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Finds the chips in the device tree, and runs their frame clock. */
#include <linux/delay.h>
#include <linux/interrupt.h>
#include <linux/kprobes.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/of_address.h>
#include <linux/of_irq.h>
#include <linux/vmalloc.h>
#include "chips.h"

static unsigned int period = 50000;
module_param(period, uint, 0644);
MODULE_PARM_DESC(period, "microseconds between frames");

static const struct sensor *const sensors[] = { &imx219, &ov5640, &tc358743 };
static const struct receiver *const receivers[] = {
	&cfe, &imx7_csi, &imx8mp_isp, &isi, &rkcif, &rkisp1, &sun6i, &unicam,
};
static struct kprobe probes[ARRAY_SIZE(receivers)];

/* cameras.dtsi has room for ten receivers. */
static struct chip chips[10];
static int chip_count;

/* Reads bits that the hardware would clear by itself. They show a restart between two events. */
bool test_and_clear(struct chip *chip, u32 reg, u32 mask)
{
	u32 value = GET(reg);

	SET(reg, value & ~mask);
	return value & mask;
}

/* RAM does not clear the status when the handler writes it back, so this function does. */
void raise_irq(struct chip *chip, u32 status_reg, u32 status)
{
	bool pending = true;

	SET(status_reg, status);
	irq_set_irqchip_state(chip->irq, IRQCHIP_STATE_PENDING, true);
	for (int i = 0; pending && i < 1000; i++)
		irq_get_irqchip_state(chip->irq, IRQCHIP_STATE_PENDING, &pending);
	SET(status_reg, 0);
}

static int intercept(struct kprobe *probe, struct pt_regs *unused)
{
	for (struct chip *chip = chips; chip < chips + chip_count; chip++)
		if (chip->receiver == receivers[probe - probes])
			chip->receiver->intercept(chip);
	return 0;
}

/* The guest has one processor, so only a driver's interrupt handler runs during an event. */
static int run(void *unused)
{
	for (enum event event = FRAME_START;; event = (event + 1) % NO_SIGNAL) {
		for (struct chip *chip = chips; chip < chips + chip_count; chip++) {
			if (event == FRAME_START) {
				chip->frame_number++;
				chip->frame_start_us = ktime_to_us(ktime_get());
			}
			memset(&chip->picture, 0, sizeof(chip->picture));
			chip->sensor->read(chip, &chip->picture);
			preempt_disable();
			chip->receiver->handle(chip, chip->picture.width ? event : NO_SIGNAL);
			preempt_enable();
		}
		fsleep(period * (event == FRAME_END ? 2 : 4) / 10);
	}
	return 0;
}

static const struct sensor *sensor_at(u32 i2c_address)
{
	const struct sensor *found = NULL;
	struct device_node *node;
	u32 address;

	for (int i = 0; i < ARRAY_SIZE(sensors); i++)
		for_each_compatible_node(node, NULL, sensors[i]->compatible)
			if (!of_property_read_u32(node, "reg", &address) && address == i2c_address)
				found = sensors[i];
	return found;
}

/* A receiver whose first sensor has no model is left out, and delivers no frames. */
static int add_chip(int index, struct device_node *node)
{
	const struct receiver *receiver = receivers[index];
	struct chip *chip = &chips[chip_count];
	struct resource registers;

	/* Receiver n has its registers at 0x9n000000, and its first sensor at address 16 + 2n. */
	of_address_to_resource(node, 0, &registers);
	chip->i2c_address = 16 + 2 * (registers.start >> 24 & 15);
	chip->sensor = sensor_at(chip->i2c_address);
	if (!chip->sensor)
		return 0;

	chip->receiver = receiver;
	chip->registers = of_iomap(node, 0);
	chip->third_range = of_iomap(node, 2);
	chip->irq = of_irq_get(node, 0);
	for (int i = 0; i < ARRAY_SIZE(chip->dma); i++) {
		chip->dma[i].rows = vmalloc(3 * sizeof(*chip->dma[i].rows));
		if (!chip->dma[i].rows)
			return -ENOMEM;
	}
	chip_count++;

	if (!receiver->symbol || probes[index].pre_handler)
		return 0;
	probes[index] = (struct kprobe){ .symbol_name = receiver->symbol, .pre_handler = intercept };
	return register_kprobe(&probes[index]);
}

static int __init ram_chips_init(void)
{
	struct task_struct *thread;
	struct device_node *node;

	for (int i = 0; i < ARRAY_SIZE(receivers); i++)
		for_each_compatible_node(node, NULL, receivers[i]->compatible)
			if (add_chip(i, node))
				panic("cannot model %s", receivers[i]->compatible);
	if (!chip_count)
		return 0;
	thread = kthread_run(run, NULL, "ram-chips");
	if (!IS_ERR(thread))
		sched_set_fifo(thread);
	return PTR_ERR_OR_ZERO(thread);
}
module_init(ram_chips_init);
MODULE_DESCRIPTION("Camera receivers that write a known picture");
MODULE_LICENSE("Dual MIT/GPL");
