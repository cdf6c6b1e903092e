// SPDX-License-Identifier: GPL-2.0 OR MIT
/* What venus needs from the rest of its SoC: a firmware loader, power management and an IOMMU. */
#include <linux/dma-mapping.h>
#include "venus/core.h"
#include "venus/firmware.h"
#include "venus/pm_helpers.h"

int venus_firmware_init(struct venus_core *core) { return 0; }
void venus_firmware_deinit(struct venus_core *core) {}
int venus_firmware_check(struct venus_core *core) { return 0; }
int venus_firmware_cfg(struct venus_core *core) { return 0; }
int venus_boot(struct venus_core *core) { return 0; }
int venus_shutdown(struct venus_core *core) { return 0; }

const struct venus_pm_ops *venus_pm_get(enum hfi_version version)
{
	static const struct venus_pm_ops none;

	return &none;
}

/*
 * The driver reserves a range of the IOMMU's addresses piece by piece, from the top down. Kbuild
 * renames these two functions, so that they do not clash with the kernel's own.
 */
static dma_addr_t unreserved_end = VENUS_NP_RESERVE_IOVA_START + VENUS_NP_RESERVE_IOVA_SIZE;

bool dma_iova_try_alloc(struct device *dev, struct dma_iova_state *state, phys_addr_t phys, size_t size)
{
	unreserved_end -= size;
	state->addr = unreserved_end;
	state->__size = size;
	return true;
}

void dma_iova_free(struct device *dev, struct dma_iova_state *state)
{
	unreserved_end += dma_iova_size(state);
}
