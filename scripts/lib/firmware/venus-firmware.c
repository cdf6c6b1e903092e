// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * The firmware of an SC7180's venus (HFI 4xx), in place of hfi_venus.c. It runs in the driver's
 * interrupt thread and answers with packets, which the real hfi_msgs.c parses. It treats every codec
 * as H.264 and every raw format as NV12, and it has no B-frames.
 *
 * The driver's source does not show the following, so these are guesses:
 * - A session needs four buffers of each kind and no internal ones. A decoder needs `delay` + 2 frames.
 * - An input's data ends at `filled_len`, which includes its offset.
 * - The end of a stream is an empty output. The driver's made-up input for it is not given back.
 * - A stop gives back all buffers, as a flush does. A flush of the output includes the references.
 * - An output that the driver took back without a flush is forgotten.
 * - A buffer that is too small for its picture is a fatal error of the session.
 * - An encoder's property applies from the next picture that is queued.
 * - Every intra picture is an IDR, although by the driver's comment it asks for only the first to be.
 * - A joined SPS precedes every IDR. A separate one comes once, with the first picture's timestamp.
 * - A decoder announces whole macroblocks, and does so again only for a new size or a longer delay.
 *   It keeps the packet that has the SPS until it is told to continue.
 * - That event never comes while the driver holds the instance's lock. Its handler takes the lock,
 *   so a reply that the driver is waiting for would time out behind it.
 */
#include <linux/hash.h>
#include <media/v4l2-mem2mem.h>
#include "venus/core.h"
#include "venus/hfi_cmds.h"
#include "venus/hfi_msgs.h"
#include "venus/hfi_venus.h"
#include "bitstream.h"

#define MAX_DELAY 16

struct session {
	struct list_head link;
	struct venus_inst *inst;
	/* `references` are the driver's own frames, which a decoder's OUTPUT2 buffers are copied from. */
	struct list_head inputs, outputs, references;
	struct timer_list timer;
	bool is_decoder, is_busy, has_header, has_failed;
	/* The stream's parameters, and the layout of a raw buffer. */
	struct unit header;
	u32 stride, scanlines;

	u32 period, since_idr;
	bool has_rate_control, joins_header;

	bool is_waiting, has_reference, skips_reordering;
	struct { u32 number, type; u64 timestamp; } held[MAX_DELAY + 1];
	u32 held_count;
};

struct command;
typedef void handler(struct session *s, struct command *c);

/* A command that carries a buffer stays in one of its session's lists until the buffer is given back. */
struct command {
	struct list_head link;
	struct venus_inst *inst;
	handler *run;
	u32 reply, argument;
	struct hfi_frame_data buffer;
	struct unit unit;
	u32 property[128];
};

int venus_fw_debug;
static struct venus_core *core;
static LIST_HEAD(commands);
static DEFINE_SPINLOCK(commands_lock);
/* Only the interrupt thread touches the sessions. */
static LIST_HEAD(sessions);

static void send(struct venus_inst *inst, u32 type, void *packet, u32 size)
{
	*(struct hfi_session_hdr_pkt *)packet = (struct hfi_session_hdr_pkt){ { size, type }, hash32_ptr(inst) };
	hfi_process_msg_packet(core, packet);
}

static bool fail(struct session *s)
{
	struct hfi_msg_event_notify_pkt event = {
		.event_id = HFI_EVENT_SESSION_ERROR, .event_data1 = HFI_ERR_SESSION_INSUFFICIENT_RESOURCES,
	};

	s->has_failed = true;
	send(s->inst, HFI_MSG_EVENT_NOTIFY, &event, sizeof(event));
	return false;
}

static void discard(struct command *c)
{
	list_del(&c->link);
	kfree(c);
}

static void return_input(struct session *s, struct command *in)
{
	struct hfi_msg_session_empty_buffer_done_pkt done = { .input_tag = in->buffer.clnt_data };

	if (in->buffer.alloc_len)
		send(s->inst, HFI_MSG_SESSION_EMPTY_BUFFER, &done, sizeof(done));
	discard(in);
}

static void return_output(struct session *s, struct command *out, u32 size, u32 flags, u32 type, u64 timestamp)
{
#define RESULT .output_tag = out->buffer.clnt_data, .filled_len = size, .flags = flags, .picture_type = type, \
	.time_stamp_hi = upper_32_bits(timestamp), .time_stamp_lo = lower_32_bits(timestamp)
	struct hfi_msg_session_fbd_compressed_pkt packet = { RESULT };
	struct hfi_msg_session_fbd_uncompressed_plane0_pkt frame = {
		RESULT, .stream_id = out->buffer.buffer_type == HFI_BUFFER_OUTPUT2,
	};

	if (s->is_decoder)
		send(s->inst, HFI_MSG_SESSION_FILL_BUFFER, &frame, sizeof(frame));
	else
		send(s->inst, HFI_MSG_SESSION_FILL_BUFFER, &packet, sizeof(packet));
	discard(out);
}

/* Returns the oldest output that the driver has not taken back, as its memory may be free by now. */
static struct command *next_output(struct session *s)
{
	struct v4l2_m2m_ctx *queues = s->inst->m2m_ctx;
	struct v4l2_m2m_buffer *b;
	struct command *out, *next;

	guard(spinlock_irqsave)(&queues->cap_q_ctx.rdy_spinlock);
	list_for_each_entry_safe(out, next, &s->outputs, link) {
		v4l2_m2m_for_each_dst_buf(queues, b)
			if (b->vb.vb2_buf.index == out->buffer.clnt_data &&
			    to_venus_buffer(&b->vb)->dma_addr == out->buffer.device_addr)
				return out;
		discard(out);
	}
	return NULL;
}

static void wake(struct timer_list *unused)
{
	irq_wake_thread(core->irq, core);
}

/* Starts a job that takes `ms`. The caller is run again when it ends, and then this returns true. */
static bool has_spent(struct session *s, int ms)
{
	if (timer_pending(&s->timer))
		return false;
	s->is_busy = !s->is_busy;
	if (s->is_busy)
		mod_timer(&s->timer, jiffies + msecs_to_jiffies(max(ms, 1)));
	return !s->is_busy;
}

/* Finds the picture in a raw buffer. Returns false if it does not fit. */
static bool locate(struct session *s, const struct hfi_frame_data *buffer, struct picture *p)
{
	u32 start = buffer->device_addr + buffer->offset, luma = s->stride * s->scanlines;

	*p = (struct picture){ { start, start + luma }, { s->stride, s->stride, s->stride },
			       2, s->header.width, s->header.height };
	interleave_chroma(p, false);
	return p->width <= s->stride && p->height <= s->scanlines &&
	       buffer->offset + luma + s->stride * (p->height / 2) <= buffer->alloc_len;
}

/* This and the following steps return whether they made progress. */
static bool end_stream(struct session *s, struct command *in)
{
	struct command *out = next_output(s);

	if (!out || !has_spent(s, 1))
		return false;
	return_input(s, in);
	return_output(s, out, 0, HFI_BUFFERFLAG_EOS, HFI_FRAME_NOTCODED, 0);
	return true;
}

static bool encode(struct session *s, struct command *in)
{
	struct command *out = next_output(s);
	struct unit header = in->unit;
	bool is_idr = in->unit.nal == NAL_IDR;
	u64 timestamp = in->buffer.timestamp;
	struct picture p;
	u32 size = 0;

	if (!in->buffer.filled_len)
		return end_stream(s, in);
	if (!out || !has_spent(s, s->has_header || s->joins_header ? frame_ms : 1))
		return false;
	if (!locate(s, &in->buffer, &p))
		return fail(s);
	header.nal = NAL_SPS;
	if (s->joins_header ? is_idr : !s->has_header)
		size = write_unit(out->buffer.device_addr, &header);
	s->has_header = true;
	if (size && !s->joins_header) {
		return_output(s, out, size, HFI_BUFFERFLAG_CODECCONFIG, HFI_FRAME_NOTCODED, timestamp);
		return true;
	}
	checksum(&p, &in->unit);
	size += write_unit(out->buffer.device_addr + size, &in->unit);
	in->buffer.filled_len = 0;
	if (!(in->buffer.flags & HFI_BUFFERFLAG_EOS))
		return_input(s, in);
	return_output(s, out, size, is_idr ? HFI_BUFFERFLAG_SYNCFRAME : 0, is_idr ? HFI_PICTURE_IDR : HFI_PICTURE_P,
		      timestamp);
	return true;
}

static bool display(struct session *s)
{
	struct command *out = next_output(s);
	struct picture p;

	if (!out)
		return false;
	if (!locate(s, &out->buffer, &p))
		return fail(s);
	paint(&p, s->held[0].number);
	return_output(s, out, s->stride * s->scanlines * 3 / 2, 0, s->held[0].type, s->held[0].timestamp);
	memmove(s->held, s->held + 1, --s->held_count * sizeof(*s->held));
	return true;
}

static void announce(struct session *s, const struct unit *u)
{
	struct hfi_msg_event_notify_pkt head = {
		.event_id = HFI_EVENT_SESSION_SEQUENCE_CHANGED,
		.event_data1 = HFI_EVENT_DATA_SEQUENCE_CHANGED_INSUFFICIENT_BUF_RESOURCES,
		.event_data2 = 4,
	};
	u32 properties[] = {
		HFI_PROPERTY_PARAM_FRAME_SIZE, HFI_BUFFER_OUTPUT, ALIGN(u->width, 16), ALIGN(u->height, 16),
		HFI_INDEX_EXTRADATA_INPUT_CROP, 0, 0, 0, 0, 0, u->width, u->height,
		HFI_PROPERTY_PARAM_VDEC_DPB_COUNTS, 0, 0, 0, u->delay, u->delay + 2,
		HFI_PROPERTY_PARAM_VDEC_PIC_STRUCT, HFI_INTERLACE_FRAME_PROGRESSIVE,
	};
	u8 event[sizeof(head) + sizeof(properties)] __aligned(4);

	memcpy(event, &head, sizeof(head));
	memcpy(event + sizeof(head), properties, sizeof(properties));
	s->header = *u;
	s->has_header = true;
	s->is_waiting = true;
	send(s->inst, HFI_MSG_EVENT_NOTIFY, event, sizeof(event));
}

static bool decode(struct session *s, struct command *in)
{
	u32 offset = in->buffer.offset;
	struct unit u;

	if (!next_unit(in->buffer.device_addr, in->buffer.filled_len, &offset, &u)) {
		if (in->buffer.flags & HFI_BUFFERFLAG_EOS && s->has_header)
			return s->held_count ? display(s) : end_stream(s, in);
		return_input(s, in);
		return true;
	}
	if (u.nal == NAL_SPS) {
		u.delay = min(u.delay, MAX_DELAY);
		if (u.width != s->header.width || u.height != s->header.height || u.delay > s->header.delay) {
			if (s->held_count)
				return display(s);
			if (!has_spent(s, 1))
				return false;
			if (!mutex_is_locked(&s->inst->lock))
				announce(s, &u);
			return true;
		}
		s->header.delay = u.delay;
	} else if (is_picture(&u) && s->has_header) {
		if (list_count_nodes(&s->references) <= s->held_count || !has_spent(s, frame_ms))
			return false;
		s->has_reference |= u.nal == NAL_IDR;
		s->held[s->held_count].number = s->has_reference ? u.number : GARBAGE;
		s->held[s->held_count].type = u.nal == NAL_IDR ? HFI_PICTURE_IDR : HFI_PICTURE_P;
		s->held[s->held_count++].timestamp = in->buffer.timestamp;
	}
	in->buffer.offset = offset;
	return true;
}

static bool step(struct session *s)
{
	struct command *in = list_first_entry_or_null(&s->inputs, struct command, link);

	if (s->is_waiting || s->has_failed)
		return false;
	if (s->held_count > (s->skips_reordering ? 0 : s->header.delay))
		return display(s);
	return in && (s->is_decoder ? decode(s, in) : encode(s, in));
}

static void take_buffer(struct session *s, struct command *c)
{
	u32 type = c->buffer.buffer_type;

	if (type != HFI_BUFFER_INPUT) {
		list_add_tail(&c->link, s->is_decoder && type == HFI_BUFFER_OUTPUT ? &s->references : &s->outputs);
		return;
	}
	list_add_tail(&c->link, &s->inputs);
	if (s->is_decoder || !c->buffer.filled_len)
		return;
	c->unit = s->header;
	c->unit.nal = s->since_idr ? NAL_SLICE : NAL_IDR;
	if (!s->has_rate_control)
		c->unit.bitrate = 0;
	if (++s->since_idr >= s->period)
		s->since_idr = 0;
}

static void flush(struct session *s, struct command *c)
{
	struct command *buffer, *next;

	timer_delete_sync(&s->timer);
	s->is_busy = false;
	s->held_count = 0;
	if (c->argument == HFI_FLUSH_INPUT || c->argument == HFI_FLUSH_ALL) {
		s->has_reference = false;
		list_for_each_entry_safe(buffer, next, &s->inputs, link)
			return_input(s, buffer);
	}
	if (c->argument != HFI_FLUSH_INPUT) {
		list_splice_tail_init(&s->references, &s->outputs);
		list_for_each_entry_safe(buffer, next, &s->outputs, link)
			return_output(s, buffer, 0, 0, HFI_FRAME_NOTCODED, 0);
	}
}

static void close_session(struct session *s, struct command *c)
{
	struct command *buffer, *next;

	timer_shutdown_sync(&s->timer);
	list_splice(&s->references, &s->inputs);
	list_splice(&s->outputs, &s->inputs);
	list_for_each_entry_safe(buffer, next, &s->inputs, link)
		kfree(buffer);
	list_del(&s->link);
	kfree(s);
}

/* The driver leaves a session open if it could not allocate its buffers, and may reuse its address. */
static void open_session(struct session *s, struct command *c)
{
	if (s)
		close_session(s, c);
	s = kzalloc(sizeof(*s), GFP_KERNEL | __GFP_NOFAIL);
	s->inst = c->inst;
	s->is_decoder = c->argument == VIDC_SESSION_TYPE_DEC;
	INIT_LIST_HEAD(&s->inputs);
	INIT_LIST_HEAD(&s->outputs);
	INIT_LIST_HEAD(&s->references);
	timer_setup(&s->timer, wake, 0);
	list_add_tail(&s->link, &sessions);
}

static void resume_decoding(struct session *s, struct command *c)
{
	s->is_waiting = false;
}

static void set_property(struct session *s, struct command *c)
{
	const void *value = ((struct hfi_session_set_property_pkt *)c->property)->data + 1;
	const struct hfi_uncompressed_plane_actual_info *planes = value;
	const struct hfi_intra_period *period = value;
	const struct hfi_framesize *size = value;
	const struct hfi_framerate *rate = value;
	u32 word = *(u32 *)value;

	switch (c->argument) {
	case HFI_PROPERTY_PARAM_FRAME_SIZE:
		if (s->is_decoder && size->buffer_type == HFI_BUFFER_OUTPUT2) {
			s->stride = ALIGN(size->width, 128);
			s->scanlines = ALIGN(size->height, 32);
		} else if (!s->is_decoder && size->buffer_type == HFI_BUFFER_INPUT) {
			s->header.width = size->width;
			s->header.height = size->height;
		}
		break;
	case HFI_PROPERTY_PARAM_UNCOMPRESSED_PLANE_ACTUAL_INFO:
		s->stride = planes->plane_format[0].actual_stride;
		s->scanlines = planes->plane_format[0].actual_plane_buffer_height;
		break;
	case HFI_PROPERTY_CONFIG_FRAME_RATE:
		s->header.rate = rate->framerate >> 16;
		break;
	case HFI_PROPERTY_CONFIG_VENC_TARGET_BITRATE:
		s->header.bitrate = word;
		break;
	case HFI_PROPERTY_PARAM_VENC_RATE_CONTROL:
		s->has_rate_control = word != HFI_RATE_CONTROL_OFF && word != HFI_RATE_CONTROL_CQ;
		break;
	case HFI_PROPERTY_CONFIG_VENC_INTRA_PERIOD:
		s->period = 1 + period->pframes + period->bframes;
		break;
	case HFI_PROPERTY_CONFIG_VENC_REQUEST_SYNC_FRAME:
		s->since_idr = 0;
		break;
	case HFI_PROPERTY_CONFIG_VENC_SYNC_FRAME_SEQUENCE_HEADER:
		s->joins_header = word;
		break;
	case HFI_PROPERTY_PARAM_VDEC_OUTPUT_ORDER:
		s->skips_reordering = word == HFI_OUTPUT_ORDER_DECODE;
		break;
	}
}

static void get_property(struct session *s, struct command *c)
{
	struct hfi_msg_session_property_info_pkt *info = (void *)c->property;
	struct hfi_buffer_requirements *needs = (void *)info->data;
	struct hfi_profile_level *profile = (void *)info->data;
	u32 size = sizeof(*profile);

	info->num_properties = 1;
	info->property = c->argument;
	if (c->argument == HFI_PROPERTY_CONFIG_BUFFER_REQUIREMENTS) {
		for (u32 k = 0; k < 3; k++) {
			needs[k].type = HFI_BUFFER_INPUT + k;
			needs[k].count_actual = s->is_decoder && k ? s->header.delay + 2 : 4;
			hfi_bufreq_set_count_min(&needs[k], HFI_VERSION_4XX, needs[k].count_actual);
		}
		size = 3 * sizeof(*needs);
	} else {
		*profile = (struct hfi_profile_level){ HFI_H264_PROFILE_HIGH, HFI_H264_LEVEL_4 };
	}
	send(s->inst, HFI_MSG_SESSION_PROPERTY_INFO, info, sizeof(*info) + size);
}

static void execute(struct command *c)
{
	struct session *s = NULL, *other;
	u32 reply[8] = {};

	list_for_each_entry(other, &sessions, link)
		if (other->inst == c->inst)
			s = other;
	if (c->run && (s || c->run == open_session))
		c->run(s, c);
	if (c->reply)
		send(c->inst, c->reply, reply, sizeof(reply));
	if (!s || c->run != take_buffer)
		kfree(c);
}

static irqreturn_t firmware(struct venus_core *unused)
{
	struct command *c, *next;
	struct session *s;
	LIST_HEAD(taken);

	scoped_guard(spinlock, &commands_lock)
		list_splice_init(&commands, &taken);
	list_for_each_entry_safe(c, next, &taken, link)
		execute(c);
	list_for_each_entry(s, &sessions, link)
		while (step(s))
			continue;
	return IRQ_HANDLED;
}

/* Everything from here on runs in the driver's context. */
static int post(const struct command *command)
{
	struct command *c = kmemdup(command, sizeof(*c), GFP_KERNEL);

	if (!c)
		return -ENOMEM;
	scoped_guard(spinlock, &commands_lock)
		list_add_tail(&c->link, &commands);
	wake(NULL);
	return 0;
}

/* Defines an operation that posts a command with the given fields. */
#define OPERATION(name, parameters, ...) \
	static int name parameters { return post(&(struct command){ .inst = inst, __VA_ARGS__ }); }

OPERATION(post_init, (struct venus_inst *inst, u32 type, u32 codec), open_session, HFI_MSG_SYS_SESSION_INIT, type)
OPERATION(post_end, (struct venus_inst *inst), close_session, HFI_MSG_SYS_SESSION_END)
OPERATION(post_abort, (struct venus_inst *inst), close_session, HFI_MSG_SYS_SESSION_ABORT)
OPERATION(post_load, (struct venus_inst *inst), NULL, HFI_MSG_SESSION_LOAD_RESOURCES)
OPERATION(post_release, (struct venus_inst *inst), NULL, HFI_MSG_SESSION_RELEASE_RESOURCES)
OPERATION(post_start, (struct venus_inst *inst), NULL, HFI_MSG_SESSION_START)
OPERATION(post_stop, (struct venus_inst *inst), flush, HFI_MSG_SESSION_STOP, HFI_FLUSH_ALL)
OPERATION(post_flush, (struct venus_inst *inst, u32 mode), flush, HFI_MSG_SESSION_FLUSH, mode)
OPERATION(post_continue, (struct venus_inst *inst), resume_decoding)
OPERATION(post_buffer, (struct venus_inst *inst, struct hfi_frame_data *buffer), take_buffer, .buffer = *buffer)
OPERATION(post_get, (struct venus_inst *inst, u32 type), get_property, .argument = type)

/* The real hfi_cmds.c checks the value, and leaves out the properties that this version lacks. */
static int post_set(struct venus_inst *inst, u32 type, void *value)
{
	struct command c = { .inst = inst, .run = set_property, .argument = type };
	int error = pkt_session_set_property((void *)c.property, inst, type, value);

	if (error)
		return error == -ENOTSUPP ? 0 : error;
	return post(&c);
}

/* The driver has this version's capabilities built in, so it does not read the one property. */
static int boot(struct venus_core *unused)
{
	u32 done[] = { 5 * sizeof(u32), HFI_MSG_SYS_INIT, HFI_ERR_NONE, 1, 0 };

	hfi_process_msg_packet(core, (void *)done);
	return 0;
}

static int succeed(struct venus_core *unused)
{
	return 0;
}

static const struct hfi_ops operations = {
	.core_init = boot, .core_deinit = succeed, .suspend = succeed, .resume = succeed, .isr_thread = firmware,
	.session_init = post_init, .session_end = post_end, .session_abort = post_abort,
	.session_load_res = post_load, .session_release_res = post_release,
	.session_start = post_start, .session_stop = post_stop,
	.session_flush = post_flush, .session_continue = post_continue,
	.session_etb = post_buffer, .session_ftb = post_buffer,
	.session_set_property = post_set, .session_get_property = post_get,
};

int venus_hfi_create(struct venus_core *device)
{
	core = device;
	core->ops = &operations;
	return 0;
}

void venus_hfi_destroy(struct venus_core *device) {}
void venus_hfi_queues_reinit(struct venus_core *device) {}
