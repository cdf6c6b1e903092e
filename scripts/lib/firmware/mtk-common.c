// SPDX-License-Identifier: GPL-2.0 OR MIT
/* This replaces mtk_vcodec_fw*.c and mtk_vcodec_intr.c with a coprocessor that is always ready. */
#include <linux/module.h>
#include "vcodec/common/mtk_vcodec_fw.h"
#include "vcodec/common/mtk_vcodec_intr.h"

static u8 memory[4096];
#define STUB(type, name, arguments, result) type name arguments { return result; } EXPORT_SYMBOL_GPL(name)
STUB(struct mtk_vcodec_fw *, mtk_vcodec_fw_select, (void *p, enum mtk_vcodec_fw_type t, enum mtk_vcodec_fw_use u), (void *)memory);
STUB(void, mtk_vcodec_fw_release, (struct mtk_vcodec_fw *fw), );
STUB(int, mtk_vcodec_fw_load_firmware, (struct mtk_vcodec_fw *fw), 0);
STUB(unsigned int, mtk_vcodec_fw_get_vdec_capa, (struct mtk_vcodec_fw *fw), 0);
STUB(unsigned int, mtk_vcodec_fw_get_venc_capa, (struct mtk_vcodec_fw *fw), 0);
STUB(void *, mtk_vcodec_fw_map_dm_addr, (struct mtk_vcodec_fw *fw, u32 at), memory);
STUB(int, mtk_vcodec_wait_for_done_ctx, (void *p, int command, unsigned int ms, unsigned int hw), 0);
